bandway_test()
