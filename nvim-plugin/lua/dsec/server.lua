-- The server's configuration, and starting it on a Neovim that has no `vim.lsp.enable`.
local options = require("dsec.options")

local M = {}

local ROOT_MARKERS = { "dsec.json", ".git" }

---@param filter { bufnr: integer? }
---@return table[]
function M.clients(filter)
  local all = (vim.lsp.get_clients or vim.lsp.get_active_clients)()
  return vim.tbl_filter(function(client)
    return client.name == "dsec"
      and (not filter.bufnr or vim.lsp.buf_is_attached(filter.bufnr, client.id))
  end, all)
end

---Asks the current buffer's server. A failure is shown to the user.
---@param method string
---@param params fun(client: table): table
---@param on_result fun(result: table, client: table)
function M.request(method, params, on_result)
  local buffer = vim.api.nvim_get_current_buf()
  local client = M.clients({ bufnr = buffer })[1]
  if not client then
    vim.notify("dsec: this buffer has no server; see :checkhealth dsec", vim.log.levels.ERROR)
    return
  end
  local function on_reply(failure, result)
    if failure then
      vim.notify("dsec: " .. failure.message, vim.log.levels.ERROR)
    else
      on_result(result or {}, client)
    end
  end
  if vim.fn.has("nvim-0.11") == 1 then
    client:request(method, params(client), on_reply, buffer)
  else
    client.request(method, params(client), on_reply, buffer)
  end
end

---@param buffer integer
local function on_attach(_, buffer)
  if vim.lsp.inlay_hint then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
  if vim.lsp.enable then
    return
  end
  -- What later versions do by themselves.
  vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
  vim.bo[buffer].tagfunc = "v:lua.vim.lsp.tagfunc"
  vim.api.nvim_buf_call(buffer, function()
    if vim.fn.maparg("K", "n") == "" then
      vim.keymap.set("n", "K", vim.lsp.buf.hover, { buffer = buffer })
    end
  end)
end

---For a lens or a code action.
---@param call { command: string, arguments: dsec.Subject[] }
local function execute(call)
  require("dsec.commands").execute(call.command, call.arguments[1])
end

---@return table
function M.config()
  return {
    name = "dsec",
    cmd = require("dsec.paths").server(),
    filetypes = { "dsec" },
    root_markers = ROOT_MARKERS,
    init_options = { showsResults = true, showsStatus = true, dsec = options.get().settings },
    settings = { dsec = options.get().settings },
    commands = { ["dsec.run"] = execute, ["dsec.verify"] = execute, ["dsec.showLeak"] = execute },
    handlers = { ["dsec/status"] = require("dsec.status").handle },
    on_attach = on_attach,
  }
end

---The command line in force, which `vim.lsp.config` may have changed.
---@return string[]|function
function M.command()
  return (vim.lsp.enable and vim.lsp.config.dsec or M.config()).cmd
end

---What to do about a missing server, if it is missing.
---@return string?
function M.problem()
  local command = M.command()
  if type(command) ~= "table" or vim.fn.executable(command[1]) == 1 then
    return nil
  end
  return ("%s was not found, so nothing is checked. Put it on PATH, or see :help dsec-options.")
    :format(command[1])
end

---@param file string
---@return string?
local function root_of(file)
  for _, marker in ipairs(ROOT_MARKERS) do
    local folder = file
    repeat
      folder = vim.fn.fnamemodify(folder, ":h")
      if vim.loop.fs_stat(folder .. "/" .. marker) then
        return folder
      end
    until folder == vim.fn.fnamemodify(folder, ":h")
  end
  return nil
end

---Client ids by root folder. Neovim does not list a client that is still starting.
---@type table<string, integer>
local started = {}

---@param file string
local function start_by_hand(file)
  local root = root_of(file)
  local key = root or ""
  started[key] = started[key]
    or vim.lsp.start_client(vim.tbl_extend("force", M.config(), {
      root_dir = root,
      on_exit = function()
        started[key] = nil
      end,
    }))
  if started[key] then
    vim.lsp.buf_attach_client(0, started[key])
  end
end

local warned = false

---Sees to it that the current buffer gets a server, or the user a warning.
function M.attach()
  if not options.get().autostart or vim.bo.buftype ~= "" then
    return
  end
  local problem = M.problem()
  local file = vim.api.nvim_buf_get_name(0)
  if problem and not warned then
    warned = true
    vim.notify("dsec: " .. problem, vim.log.levels.WARN)
  elseif not problem and not vim.lsp.enable and file ~= "" then
    start_by_hand(file)
  end
end

return M
