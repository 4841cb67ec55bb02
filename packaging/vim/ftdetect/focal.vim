autocmd BufNewFile,BufRead *.fcl,*.boom,*.tree set filetype=focal
autocmd BufNewFile,BufRead *.bx set filetype=biflux
