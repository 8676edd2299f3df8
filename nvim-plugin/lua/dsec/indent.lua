-- 'indentexpr', from the grammar's indents query. Half-typed code, which has no useful tree, is
-- indented by how the line above ends.
local tree = require("dsec.tree")

local M = {}

local OPENERS = { "=$", "%->$", "[%(%[{]$", "%f[%w_]then$", "%f[%w_]else$", "%f[%w_]do$" }

---@param node TSNode
---@return string
local function key_of(node)
  return node:type() .. table.concat({ node:range() }, ",")
end

---@param line integer
---@return integer row, integer column
local function first_character(line)
  return line - 1, #vim.fn.getline(line):match("^%s*")
end

---The nodes around a position, from the innermost to the declaration.
---@param root TSNode
---@param row integer
---@param column integer
---@return TSNode[]
local function nodes_at(root, row, column)
  local nodes, node = {}, root:descendant_for_range(row, column, row, column + 1)
  while node and node:parent() do
    table.insert(nodes, node)
    node = node:parent()
  end
  return nodes
end

---One step in from the line that begins the innermost node still open at `row`.
---@param nodes TSNode[]
---@param row integer
---@return integer
local function width_inside(nodes, row)
  local captured = {}
  tree.each_capture("indents", nodes[#nodes], function(capture, node)
    captured[capture .. key_of(node)] = true
  end)
  local function is(capture, node)
    return node ~= nil and captured[capture .. key_of(node)] == true
  end
  for index, node in ipairs(nodes) do
    local child = nodes[index - 1]
    if node:start() < row and is("indent.begin", node) and not is("indent.dedent", child) then
      local is_branch = is("indent.branch", child) and child:start() == row
      return vim.fn.indent(node:start() + 1) + (is_branch and 0 or vim.fn.shiftwidth())
    end
  end
  return 0
end

---@param line integer
---@return string
local function code_of(line)
  local without_strings = vim.fn.getline(line):gsub("\\.", ""):gsub('"[^"]*"', '""')
  return vim.trim((without_strings:gsub("//.*", "")))
end

---@param code string
---@return boolean
local function opens_block(code)
  for _, pattern in ipairs(OPENERS) do
    if code:match(pattern) then
      return true
    end
  end
  local after_flow = code:match(".*%f[%w_]flow%f[^%w_](.*)%f[%w_]in$")
  return after_flow ~= nil and not after_flow:match("%f[%w_]let%f[^%w_]")
end

---@param root TSNode?
---@param above integer
---@return integer
local function width_after(root, above)
  local code = code_of(above)
  if opens_block(code) then
    return vim.fn.indent(above) + vim.fn.shiftwidth()
  end
  if root and code:match(";$") then
    -- The next statement lines up with the one that the `;` ends.
    local column = vim.fn.getline(above):gsub("%s*//[^\"]*$", ""):match(".*();") or 1
    local nodes = nodes_at(root, above - 1, column - 1)
    if nodes[2] and nodes[2]:type() == "sequence" then
      return width_inside(vim.list_slice(nodes, 2), above)
    end
  end
  return vim.fn.indent(above)
end

---@param line integer
---@return integer
function M.width(line)
  local above = vim.fn.prevnonblank(line - 1)
  if above == 0 then
    return 0
  end
  local root = tree.root()
  if root and vim.fn.getline(line):match("%S") then
    local row, column = first_character(line)
    local nodes = nodes_at(root, row, column)
    if #nodes > 0 and not nodes[#nodes]:has_error() then
      return width_inside(nodes, row)
    end
  end
  local closes = code_of(line):match("^[%)%]}]") or code_of(line):match("^else%f[^%w_]")
  if closes and not code_of(above):match("%f[%w_]then%s") then
    return math.max(0, width_after(root, above) - vim.fn.shiftwidth())
  end
  -- With no tree to go by, a line that has text stays where it is.
  local stays = vim.fn.getline(line):match("%S") and not opens_block(code_of(above))
  return stays and vim.fn.indent(line) or width_after(root, above)
end

return M
