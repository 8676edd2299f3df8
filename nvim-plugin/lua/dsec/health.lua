-- :checkhealth dsec
local M = {}

local health = vim.health or require("health")

---@param kind "start"|"ok"|"info"|"warn"|"error"
---@param ... string|string[]
local function report(kind, ...)
  (health[kind] or health["report_" .. kind])(...)
end

local function check_server()
  local server = require("dsec.server")
  local command = server.command()
  if server.problem() then
    report("error", server.problem())
  elseif type(command) == "table" then
    local version = vim.trim(vim.fn.system({ command[1], "--version" }))
    local runs = vim.v.shell_error == 0
    report(runs and "ok" or "error", ("%s: %s"):format(vim.fn.exepath(command[1]), version))
  end
  report("info", ("Servers running: %d"):format(#server.clients({})))
  report("info", "Log: " .. vim.lsp.get_log_path())
end

local function check_parser()
  local path, failure = require("dsec.tree").load()
  if path then
    report("ok", "Parser: " .. path)
  else
    report("warn", "No tree-sitter highlighting or folds: " .. failure, {
      "Build dsec, and copy build/parser/dsec.so into a parser/ folder on 'runtimepath'.",
    })
  end
end

function M.check()
  report("start", "dsec")
  check_server()
  check_parser()
end

return M
