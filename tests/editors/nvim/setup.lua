-- Options, and a machine that lacks the server or the parser. Each case needs a Neovim of its own.
local t = require("harness")

-- A copy, so that it finds nothing that was built beside it.
vim.fn.system({ "cp", "-RL", vim.env.DSEC_PLUGIN, "plugin copy" })

local function case(name, options, body)
  t.test(name, function()
    local script = ('local t = require("harness")\nt.test("", function()\n%s\nend)'):format(body)
    vim.fn.writefile(vim.split(script, "\n"), "case.lua")
    local output = vim.fn.system({
      vim.v.progpath, "--headless", "-u", "NORC", "-i", "NONE", "-n",
      "--cmd", "lua vim.opt.runtimepath:prepend(vim.fn.getcwd() .. '/plugin copy')",
      "--cmd", ("lua package.path = %q"):format("./?.lua;" .. package.path),
      "--cmd", "lua vim.g.dsec = " .. vim.inspect(options, { newline = " " }),
      "-c", "lua require('harness').main('case')",
    })
    assert(vim.v.shell_error == 0, output)
  end)
end

case("with no server and no parser, it warns once and still edits", { cmd = { "absent-ls" } }, [[
  t.open("a.dsec", { "def f x =" })
  t.open("b.dsec", { "def f x =" })
  t.equal(#t.notifications, 1)
  t.contains(t.notifications[1], "absent-ls was not found")
  t.equal(vim.fn.synIDattr(vim.fn.synID(1, 1, true), "name"), "dsecKeyword")
  t.keys("ox<Esc>")
  t.equal(t.text(), "def f x =\n  x")
  local report = t.health()
  t.contains(report, "absent-ls was not found")
  t.contains(report, "dsec.so was not found")
]])

local OPEN_REFUSED_MIGRATION = [[
  t.open("site/deep/a.dsec", {
    "principal a, b",
    "domain d allows {}",
    "var x : int @ a = 0",
    "var y : int @ b = 0",
    "thread t at d = spawn at d do flow {a < b} in y := !x",
  })
]]

case("the mechanism can be set", { settings = { mechanism = "dynamic" } },
  OPEN_REFUSED_MIGRATION .. 't.expect_codes({ "refused-migration" })')

case("files under one dsec.json share a server", {}, [[
  vim.fn.mkdir("site", "p")
  vim.fn.writefile({ "{}" }, "site/dsec.json")
]] .. OPEN_REFUSED_MIGRATION .. [[
  t.expect_codes({ "unconfined-flow" })
  t.open("site/b.dsec", { "def f = missing" })
  t.expect_codes({ "unknown-name" })
  t.equal(#require("dsec.server").clients({}), 1)
]])
