dsec_add_suite(types)
