-- :DsecPath
local M = {}

---@class dsec.Step
---@field location table An LSP location.
---@field message string

---@param steps dsec.Step[]
---@param encoding string
---@return table[]
local function list_items(steps, encoding)
  -- One at a time, because Neovim sorts what it converts.
  return vim.tbl_map(function(step)
    local item = vim.lsp.util.locations_to_items({ step.location }, encoding)[1]
    return { filename = item.filename, lnum = item.lnum, col = item.col, text = step.message }
  end, steps)
end

---Puts the path of the diagnostic at the cursor in the location list, and goes to its start.
function M.walk()
  local window = vim.api.nvim_get_current_win()
  require("dsec.server").request("dsec/path", function(client)
    return vim.lsp.util.make_position_params(window, client.offset_encoding)
  end, function(steps, client)
    if #steps == 0 then
      vim.notify("dsec: no diagnostic on this line has a path", vim.log.levels.INFO)
    elseif vim.api.nvim_win_is_valid(window) then
      local items = list_items(steps, client.offset_encoding)
      vim.fn.setloclist(window, {}, " ", { title = "dsec path", items = items })
      vim.api.nvim_set_current_win(window)
      vim.cmd("lopen " .. math.min(#items, 10))
      vim.cmd("lfirst")
    end
  end)
end

return M
