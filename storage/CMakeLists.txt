find_package(SQLite3 3.25 REQUIRED)

batsched_layer(. USES events planning LINKS SQLite::SQLite3 nlohmann_json::nlohmann_json)
batsched_embed(batsched_storage migrations/001.sql migrations/002.sql migrations/003.sql)
