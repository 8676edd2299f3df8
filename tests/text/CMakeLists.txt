dsec_add_suite(text)
