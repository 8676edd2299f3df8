if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = 1

vim.bo.commentstring = "// %s"
vim.bo.comments = ":///,://"
vim.bo.suffixesadd = ".dsec"
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.bo.softtabstop = -1
vim.cmd("setlocal formatoptions-=t formatoptions+=croql")

for name, command in pairs({ DsecRun = "dsec.run", DsecVerify = "dsec.verify" }) do
  vim.api.nvim_buf_create_user_command(0, name, function(call)
    local thread = call.args ~= "" and call.args or nil
    require("dsec.commands").execute(command, { uri = vim.uri_from_bufnr(0), thread = thread })
  end, { nargs = "?", complete = require("dsec.commands").complete_thread })
end
vim.api.nvim_buf_create_user_command(0, "DsecPath", require("dsec.path").walk, {})

vim.b.undo_ftplugin = table.concat({
  "setlocal commentstring< comments< suffixesadd< expandtab< shiftwidth< softtabstop<",
  "setlocal formatoptions< foldexpr< foldmethod< foldlevel<",
  "delcommand -buffer DsecRun",
  "delcommand -buffer DsecVerify",
  "delcommand -buffer DsecPath",
  "unlet! b:dsec_status",
  "call v:lua.require'dsec.tree'.stop()",
}, " | ")

if require("dsec.tree").start() then
  vim.cmd("setlocal foldexpr=v:lua.require'dsec.folds'.level(v:lnum)")
  -- Someone who has chosen a way to fold keeps it. For the rest, nothing starts out closed.
  if vim.wo.foldmethod == "manual" then
    vim.cmd("setlocal foldmethod=expr foldlevel=99")
  end
end
require("dsec.server").attach()
