-- :DsecRun, :DsecVerify and "Show this leak".
local M = {}

---@class dsec.Subject
---@field uri string
---@field thread? string

---The buffer that shows the last result.
---@type integer?
local report

---@param text string
local function show_report(text)
  if not (report and vim.api.nvim_buf_is_loaded(report)) then
    report = vim.api.nvim_create_buf(false, true)
    vim.api.nvim_buf_set_name(report, "dsec://result")
    vim.bo[report].bufhidden = "wipe"
    vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = report })
  end
  local lines = vim.split(text:gsub("\n+$", ""), "\n", { plain = true })
  vim.bo[report].modifiable = true
  vim.api.nvim_buf_set_lines(report, 0, -1, false, lines)
  vim.bo[report].modifiable = false

  local origin = vim.api.nvim_get_current_win()
  if vim.fn.bufwinid(report) == -1 then
    vim.cmd("botright sbuffer " .. report)
    vim.cmd("setlocal nowrap nonumber norelativenumber")
  end
  local height = math.min(#lines, math.floor(vim.o.lines / 2))
  vim.api.nvim_win_set_height(vim.fn.bufwinid(report), height)
  vim.api.nvim_set_current_win(origin)
end

---The steps of the first witness, as quickfix items.
---@param results table[]
---@return table[]
local function witness_steps(results)
  local items = {}
  for _, result in ipairs(results) do
    if type(result.witness) == "table" then
      for _, run in ipairs(result.witness.runs) do
        for _, step in ipairs(run.steps) do
          local text = ("%s: %s %s"):format(run.title, step.thread, step.action)
          table.insert(items, { filename = step.file, lnum = step.line, text = text })
        end
      end
      break
    end
  end
  return items
end

---@param result { text: string, results: table[]? }
local function on_result(result)
  show_report(result.text)
  local steps = witness_steps(result.results or {})
  if #steps > 0 then
    vim.fn.setqflist({}, " ", { title = "dsec witness", items = steps })
  end
end

---@param command "dsec.run"|"dsec.verify"|"dsec.showLeak"
---@param subject dsec.Subject
function M.execute(command, subject)
  require("dsec.server").request("workspace/executeCommand", function()
    return { command = command, arguments = { subject } }
  end, on_result)
end

---@param typed string
---@return string[]
function M.complete_thread(typed)
  local names = {}
  for _, line in ipairs(vim.api.nvim_buf_get_lines(0, 0, -1, false)) do
    local name = line:match("^%s*thread%s+(%S+)")
    if name and vim.startswith(name, typed) then
      table.insert(names, name)
    end
  end
  return names
end

return M
