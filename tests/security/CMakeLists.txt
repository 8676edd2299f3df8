dsec_add_suite(security)
