-- The rules that a buffer is checked under, for a status line.
local M = {}

---@class dsec.Status
---@field uri string
---@field mechanism "static"|"dynamic"|"annotated"
---@field timing "error"|"warn"

---Takes the server's `dsec/status`.
---@param status dsec.Status
function M.handle(_, status)
  local text = "dsec: " .. status.mechanism
  if status.timing == "warn" then
    text = text .. ", timing: warn"
  end
  vim.b[vim.uri_to_bufnr(status.uri)].dsec_status = text
  vim.cmd("redrawstatus!")
end

return M
