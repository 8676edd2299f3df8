local M = {}

local PATIENCE_MS = 120000 -- Only a failing test waits so long.
local passed, failed = 0, 0

M.notifications = {}
vim.notify = function(message)
  table.insert(M.notifications, message)
end

function M.test(name, body)
  vim.v.errmsg = ""
  local ok, failure = xpcall(function()
    body()
    M.equal(vim.v.errmsg, "")
  end, debug.traceback)
  io.stdout:write(ok and ("ok   %s\n"):format(name) or ("FAIL %s\n%s\n"):format(name, failure))
  passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
end

function M.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(("expected %s\nbut got %s"):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

function M.contains(text, part)
  if not text:find(part, 1, true) then
    error(("expected %q in:\n%s"):format(part, text), 2)
  end
end

function M.eventually(check)
  vim.wait(PATIENCE_MS, function()
    return (pcall(check))
  end, 10)
  check()
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer or 0, 0, -1, false), "\n")
end

function M.keys(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "mtx", false)
end

---Puts the cursor on the first match of a Vim pattern.
function M.go_to(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "cW") > 0, "no match for " .. pattern)
end

function M.open(path, lines)
  vim.cmd("silent %bwipeout!")
  if lines then
    vim.fn.mkdir(vim.fn.fnamemodify(path, ":h"), "p")
    vim.fn.writefile(lines, path)
  end
  vim.cmd("silent edit " .. vim.fn.fnameescape(path))
end

function M.expect_codes(expected)
  M.eventually(function()
    local codes = vim.tbl_map(function(diagnostic)
      return diagnostic.code or diagnostic.user_data.lsp.code
    end, vim.diagnostic.get(0))
    M.equal(codes, expected)
  end)
end

function M.health()
  vim.cmd("silent checkhealth dsec")
  M.eventually(function()
    M.contains(M.text(), "Log:")
  end)
  return M.text()
end

function M.main(script)
  local ok, failure = pcall(require, script)
  io.stdout:write(ok and "" or failure .. "\n", ("%d passed, %d failed\n"):format(passed, failed))
  vim.cmd((ok and passed > 0 and failed == 0) and "qall!" or "cquit 1")
end

return M
