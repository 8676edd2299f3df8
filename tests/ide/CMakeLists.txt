dsec_add_suite(ide dsec_generator)
