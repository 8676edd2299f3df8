dsec_add_suite(verify dsec_generator nlohmann_json::nlohmann_json)
