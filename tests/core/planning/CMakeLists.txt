bandway_test(THREADED)
