-- A newcomer's first minutes, with the real server.
local t = require("harness")

local function open_leak()
  t.open("examples/first-leak.dsec")
  t.expect_codes({ "illegal-flow" })
end

local function expect_window_with(text)
  t.eventually(function()
    local others = vim.tbl_filter(function(window)
      return window ~= vim.api.nvim_get_current_win()
    end, vim.api.nvim_list_wins())
    t.contains(t.text(vim.api.nvim_win_get_buf(others[#others])), text)
  end)
end

t.test("a leak becomes an unconfined declaration, then clears; hover shows the effect", function()
  open_leak()
  t.contains(vim.fn.getline(vim.diagnostic.get(0)[1].lnum + 1), "invoice := 100")

  vim.cmd([[silent %s/at hospital/at cloud/ | silent %s/if !diagnosis/flow Claims in &/]])
  t.expect_codes({ "unconfined-flow" })

  vim.cmd([[silent %s/at cloud/at hospital/]])
  t.expect_codes({})

  t.go_to([[^thread \zsbilling]])
  t.keys("K")
  expect_window_with("Claims")
  expect_window_with("hospital")
end)

t.test("a quick fix clears the leak, and then the program runs", function()
  open_leak()
  vim.ui.select = function(items, options, choose)
    choose(vim.tbl_filter(function(item)
      return options.format_item(item):find("Claims", 1, true)
    end, items)[1])
  end
  t.go_to("invoice := 100")
  vim.lsp.buf.code_action()
  t.expect_codes({})
  t.contains(t.text(), "flow Claims in")

  vim.cmd("DsecRun")
  expect_window_with("invoice")
  expect_window_with("100")
end)

t.test("verifying shows the two runs, and their steps lead to the source", function()
  open_leak()
  t.equal(vim.fn.getcompletion("DsecVerify b", "cmdline"), { "billing" })
  vim.cmd("DsecVerify billing")
  expect_window_with("violated")
  vim.cmd("silent cfirst")
  t.contains(vim.fn.getline("."), "!diagnosis")
end)

t.test("running a program with errors says why it cannot", function()
  open_leak()
  vim.cmd("DsecRun")
  t.eventually(function()
    t.contains(table.concat(t.notifications, "\n"), "cannot run")
  end)
end)

if vim.lsp.inlay_hint then
  t.test("a thread has its effect as a hint, and a secret has its own colour", function()
    open_leak()
    t.go_to("diagnosis > 0")
    t.eventually(function()
      t.contains(vim.inspect(vim.lsp.inlay_hint.get({ bufnr = 0 })), "declares")
      t.equal(vim.lsp.semantic_tokens.get_at_pos()[1].modifiers.confidential, true)
    end)
  end)
end

t.test("the health check finds the server and the parser", function()
  local report = t.health()
  t.contains(report, "dsec-ls 0.")
  t.contains(report, "Parser: ")
  t.equal(report:find("ERROR") or report:find("WARNING"), nil)
end)
