find_package(SQLite3 3.25 REQUIRED)

add_library(batsched_storage STATIC codec.cpp database_files.cpp learning_tables.cpp machine_tables.cpp plan_tables.cpp
                                    reader.cpp run_table.cpp schema.cpp sqlite.cpp upgrade.cpp writer.cpp)
target_link_libraries(
  batsched_storage
  PUBLIC batsched_scheduler
  PRIVATE SQLite::SQLite3 nlohmann_json::nlohmann_json)
batsched_embed(batsched_storage migrations/001.sql migrations/002.sql migrations/003.sql)
batsched_unit_per_folder(batsched_storage)
