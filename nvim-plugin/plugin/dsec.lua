if vim.lsp.enable and require("dsec.options").get().autostart then
  vim.lsp.enable("dsec")
end
