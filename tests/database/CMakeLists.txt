dsec_add_suite(database)
