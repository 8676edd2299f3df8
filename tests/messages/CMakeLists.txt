dsec_add_suite(messages)
