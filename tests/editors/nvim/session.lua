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

local function choose_action(title)
  vim.ui.select = function(items, options, choose)
    choose(vim.tbl_filter(function(item)
      return options.format_item(item):find(title, 1, true)
    end, items)[1])
  end
  t.go_to("invoice := 100")
  vim.lsp.buf.code_action()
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
  choose_action("Claims")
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

t.test("a leak's message says where the secret is read, and its path can be walked", function()
  t.open("path.dsec", {
    "principal owner",
    "domain home allows {}",
    "var secret : bool @ owner = true",
    "var notice : bool @ public = false",
    "def tell x = notice := x",
    'def peek () = let e = "é😀" in !secret',
    "thread main at home = tell (peek ())",
  })
  t.expect_codes({ "illegal-flow" })
  t.contains(vim.diagnostic.get(0)[1].message, "\nline 6: ")

  t.go_to("^thread")
  vim.cmd("DsecPath")
  t.eventually(function()
    t.equal(vim.fn.getline("."):sub(vim.fn.col(".")), "!secret")
  end)
  vim.cmd("silent lnext")
  t.equal(vim.fn.line("."), 7)
  vim.cmd("silent llast")
  t.equal(vim.fn.getline("."):sub(vim.fn.col(".")), "notice := x")
  vim.cmd("lclose")
end)

t.test("a leak's action shows its witness", function()
  open_leak()
  choose_action("Show this leak")
  expect_window_with("confirmed")
  vim.cmd("silent cfirst")
  t.contains(vim.fn.getline("."), "!diagnosis")
end)

t.test("the status follows dsec.json", function()
  t.open("timed/a.dsec", { "def a = 1" })
  t.eventually(function()
    t.equal(vim.b.dsec_status, "dsec: static")
  end)
  vim.fn.writefile({ '{"timing": "warn"}' }, "timed/dsec.json")
  t.eventually(function()
    t.equal(vim.b.dsec_status, "dsec: static, timing: warn")
  end)
end)

t.test("a name of the library leads to its source, which has no errors", function()
  t.open("uses.dsec", { "import std", "def a () = length [1]", "def b = missing" })
  t.expect_codes({ "unknown-name" })
  t.go_to("length")
  vim.lsp.buf.definition()
  t.eventually(function()
    t.equal(vim.fn.expand("%:t"), "std.dsec")
    t.contains(vim.fn.getline("."), "length")
    assert(vim.b.dsec_status)
  end)
  t.expect_codes({})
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
