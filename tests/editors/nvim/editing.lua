-- What the plugin does without the server.
local t = require("harness")

local PROGRAM = {
  "policy Claims = {doctor < insurer}",
  "",
  "/// Sends the bill.",
  "def bill amount =",
  "  let total =",
  "    amount + 1",
  "  in",
  "  if total > 10 then",
  "    flow Claims in",
  "      invoice := total",
  "  else if total > 5 then (",
  "    invoice := 1;",
  "    invoice := 2",
  "  )",
  "  else",
  "    invoice := 0;",
  "  match [total] with",
  "  | [] ->",
  "    ()",
  "  | _ -> ()",
  "  end",
}

t.test("sets the file type and its comments", function()
  t.open("a.dsec", PROGRAM)
  t.equal({ vim.bo.filetype, vim.bo.commentstring }, { "dsec", "// %s" })
end)

t.test("highlights from the grammar's query", function()
  t.open("a.dsec", PROGRAM)
  assert(vim.treesitter.highlighter.active[vim.api.nvim_get_current_buf()])
  local captures = {}
  local tree = require("dsec.tree")
  tree.each_capture("highlights", tree.root(), function(capture, node)
    captures[("%d:%d"):format(node:start())] = capture
  end)
  t.equal({ captures["3:4"], captures["8:4"] }, { "function", "keyword" })
  vim.cmd("redraw!")
end)

t.test("folds start open, and close a declaration", function()
  t.open("a.dsec", PROGRAM)
  t.equal(vim.fn.foldclosed(5), -1)
  t.eventually(function()
    t.keys("zxzM")
    t.equal({ vim.fn.foldclosed(10), vim.fn.foldclosedend(10) }, { 4, #PROGRAM })
  end)
  t.keys("zR")
  t.equal(vim.fn.foldlevel(1), 0)
end)

t.test("reindents a whole file", function()
  t.open("a.dsec", vim.tbl_map(vim.trim, PROGRAM))
  vim.cmd("silent normal! gg=G")
  t.equal(t.text(), table.concat(PROGRAM, "\n"))
end)

t.test("indents the examples as the formatter does", function()
  local files = vim.fn.glob("examples/**/*.dsec", false, true)
  assert(#files > 10)
  for _, file in ipairs(files) do
    t.open(file)
    for line, text in ipairs(vim.api.nvim_buf_get_lines(0, 0, -1, false)) do
      local width = text ~= "" and require("dsec.indent").width(line) or 0
      t.equal({ file, line, width }, { file, line, vim.fn.indent(line) })
    end
  end
end)

t.test("indents while typing", function()
  local lines = {
    "thread t at d =",
    "  let x = 1 in",
    "  if x > 0 then",
    "    flow P in",
    "      a := 1;",
    "  if x > 1 then",
    "    b := 1",
    "  else",
    "    b := 2",
  }
  t.open("a.dsec", {})
  t.keys("i" .. table.concat(vim.tbl_map(vim.trim, lines), "<CR>") .. "<Esc>")
  t.equal(t.text(), table.concat(lines, "\n"))
end)

t.test("another file type undoes the settings", function()
  t.open("a.dsec", PROGRAM)
  vim.bo.filetype = "text"
  t.equal({ vim.fn.exists(":DsecRun"), vim.bo.indentexpr, vim.wo.foldmethod }, { 0, "", "manual" })
end)

t.test("the help page has its tags", function()
  vim.fn.mkdir("help/doc", "p")
  vim.fn.writefile(vim.fn.readfile(vim.env.DSEC_PLUGIN .. "/doc/dsec.txt"), "help/doc/dsec.txt")
  vim.cmd("helptags help/doc")
  t.contains(table.concat(vim.fn.readfile("help/doc/tags"), "\n"), "dsec-options")
end)
