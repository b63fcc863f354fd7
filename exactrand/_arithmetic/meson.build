subdir('exact')
subdir('fast')
