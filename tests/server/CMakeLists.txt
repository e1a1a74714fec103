bandway_test(THREADED LIBRARIES bandway_engine)
