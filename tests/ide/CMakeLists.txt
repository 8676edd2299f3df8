dsec_add_suite(ide)
