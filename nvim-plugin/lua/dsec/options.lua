local M = {}

---@class dsec.Options
---@field cmd? string[] The server's command line.
---@field autostart boolean
---@field settings table The server's settings, without the `dsec.` prefix.

---`vim.g.dsec`, with the defaults filled in.
---@return dsec.Options
function M.get()
  local defaults = { autostart = true, settings = vim.empty_dict() }
  return vim.tbl_extend("force", defaults, vim.g.dsec or {})
end

return M
