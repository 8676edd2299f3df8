-- Finds the server and the parser library, in an installation or in a checkout.
local M = {}

---@param path string
---@param levels integer
---@return string
local function above(path, levels)
  return vim.fn.fnamemodify(vim.fn.resolve(path), ":p" .. string.rep(":h", levels))
end

local plugin = above(debug.getinfo(1, "S").source:sub(2), 3)
local in_checkout = vim.fn.fnamemodify(plugin, ":t") == "nvim-plugin"
---The folder whose `bin` was built or installed with this plugin, which is in `share/dsec/nvim`.
local prefix = in_checkout and above(plugin, 2) .. "/build" or above(plugin, 4)

---The server's command line. Its program may be missing.
---@return string[]
function M.server()
  local chosen = require("dsec.options").get().cmd
  if chosen then
    return chosen
  end
  local own = prefix .. "/bin/dsec-ls"
  local use_own = vim.fn.executable("dsec-ls") == 0 and vim.fn.executable(own) == 1
  return { use_own and own or "dsec-ls", "--stdio" }
end

---@return string?
function M.parser()
  local candidates = vim.api.nvim_get_runtime_file("parser/dsec.so", false)
  local server = vim.fn.exepath(M.server()[1])
  for _, folder in ipairs({ prefix, server ~= "" and above(server, 2) or nil }) do
    vim.list_extend(candidates, {
      folder .. "/parser/dsec.so",
      folder .. "/lib/dsec/parser/dsec.so",
    })
  end
  for _, path in ipairs(candidates) do
    if vim.fn.filereadable(path) == 1 then
      return path
    end
  end
  return nil
end

return M
