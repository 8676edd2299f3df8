vim.cmd("autocmd BufRead,BufNewFile *.dsec setlocal filetype=dsec")
