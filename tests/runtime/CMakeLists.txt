dsec_add_suite(runtime nlohmann_json::nlohmann_json)
