subdir('vibmond')
subdir('vibmonctl')
