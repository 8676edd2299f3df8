-- 'foldexpr', from the grammar's folds query.
local tree = require("dsec.tree")

local M = {}

---The 'foldexpr' value of each line of the current buffer that is in a fold.
---@return table<integer, string>
local function compute_levels()
  local last_lines = {} -- By first line: of the nodes that start on one line, the longest folds.
  tree.each_capture("folds", tree.root(), function(_, node)
    local first, last = node:start() + 1, node:end_() + 1
    if last > (last_lines[first] or first) then
      last_lines[first] = last
    end
  end)
  local levels, open = {}, {}
  for line = 1, vim.api.nvim_buf_line_count(0) do
    local ends_at = last_lines[line]
    -- A fold that ends where the next begins gives up that line.
    while #open > 0 and open[#open] < (ends_at and line + 1 or line) do
      table.remove(open)
    end
    open[#open + 1] = ends_at
    levels[line] = (ends_at and ">" or "") .. #open
  end
  return levels
end

local known = {}

---@param line integer
---@return string
function M.level(line)
  -- Neovim's own is incremental.
  if vim.treesitter.foldexpr then
    return vim.treesitter.foldexpr(line)
  end
  local buffer, tick = vim.api.nvim_get_current_buf(), vim.b.changedtick
  if known.buffer ~= buffer or known.tick ~= tick then
    known = { buffer = buffer, tick = tick, levels = compute_levels() }
  end
  return known.levels[line] or "0"
end

return M
