dsec_add_suite(names)
