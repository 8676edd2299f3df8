-- Tree-sitter, behind one interface for every version of Neovim.
local M = {}

local loaded = false

---Loads the parser library. Returns its path, or nil and the reason.
---@return string?, string?
function M.load()
  local path = require("dsec.paths").parser()
  if not path then
    return nil, "dsec.so was not found"
  end
  if #vim.api.nvim_get_runtime_file("queries/dsec/highlights.scm", false) == 0 then
    return nil, "the plugin was copied without its queries (use cp -RL)"
  end
  local ok, failure
  if vim.treesitter.language.add then
    ok, failure = pcall(vim.treesitter.language.add, "dsec", { path = path })
  else
    ok, failure = pcall(vim.treesitter.require_language, "dsec", path)
  end
  loaded = ok
  return ok and path or nil, not ok and tostring(failure) or nil
end

---Starts highlighting the current buffer, if there is a parser.
---@return boolean
function M.start()
  if not (loaded or M.load()) then
    return false
  end
  local buffer = vim.api.nvim_get_current_buf()
  if vim.treesitter.start then
    vim.treesitter.start(buffer, "dsec")
  else
    vim.treesitter.highlighter.new(vim.treesitter.get_parser(buffer, "dsec"), {})
  end
  return true
end

function M.stop()
  local highlighter = vim.treesitter.highlighter.active[vim.api.nvim_get_current_buf()]
  if highlighter then
    highlighter:destroy()
  end
end

---The current buffer's tree, if there is a parser.
---@return TSNode?
function M.root()
  if not loaded then
    return nil
  end
  return vim.treesitter.get_parser(vim.api.nvim_get_current_buf(), "dsec"):parse()[1]:root()
end

---Calls `visit` with each capture of one of the grammar's queries in the current buffer.
---@param name "folds"|"indents"
---@param within TSNode
---@param visit fun(capture: string, node: TSNode)
function M.each_capture(name, within, visit)
  local query = (vim.treesitter.query.get or vim.treesitter.query.get_query)("dsec", name)
  local buffer = vim.api.nvim_get_current_buf()
  for id, node in query:iter_captures(within, buffer, within:start(), within:end_() + 1) do
    visit(query.captures[id], node)
  end
end

return M
