foreach target : ['document', 'program']
  executable(
    target,
    target + '.c',
    dependencies: internals_dep,
    link_args: '-fsanitize=fuzzer',
  )
endforeach
