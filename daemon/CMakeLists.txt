find_package(OpenSSL REQUIRED)
find_package(PahoMqttCpp REQUIRED)
find_package(spdlog REQUIRED)
find_package(CLI11 REQUIRED)
pkg_check_modules(COMPRESSION REQUIRED IMPORTED_TARGET libbrotlidec zlib)
pkg_check_modules(SYSTEMD REQUIRED IMPORTED_TARGET libsystemd)
pkg_check_modules(WORKBOOKS REQUIRED IMPORTED_TARGET expat libzip xlsxwriter)
find_library(HTTP_PARSER_LIBRARY http_parser REQUIRED)
find_path(ASIO_INCLUDE_DIR asio.hpp REQUIRED)
find_path(PROTOZERO_INCLUDE_DIR protozero/pbf_reader.hpp REQUIRED)

# All but main(), so that tests can link it.
add_library(
  batsched_daemon STATIC
  commands/check_config.cpp
  commands/client.cpp
  commands/console.cpp
  commands/database.cpp
  commands/exchange.cpp
  commands/export.cpp
  commands/learned.cpp
  commands/live_plant.cpp
  commands/load.cpp
  commands/questions.cpp
  commands/schedule.cpp
  commands/send.cpp
  commands/simulate.cpp
  commands/solve.cpp
  commands/trial_run.cpp
  commands/try_gateway.cpp
  formats/benchmark_text.cpp
  formats/calendar_json.cpp
  formats/compression.cpp
  formats/event_json.cpp
  formats/fields.cpp
  formats/json.cpp
  formats/machine_json.cpp
  formats/order_json.cpp
  formats/problem.cpp
  formats/problem_file.cpp
  formats/problem_json.cpp
  formats/progress.cpp
  formats/resource_json.cpp
  formats/time_text.cpp
  formats/values.cpp
  gateways/counter.cpp
  gateways/gateways.cpp
  gateways/opcua_format.cpp
  gateways/rule.cpp
  gateways/silence_watch.cpp
  gateways/sparkplug_host.cpp
  gateways/sparkplug_payload.cpp
  gateways/sparkplug_topics.cpp
  gateways/tag.cpp
  gateways/tag_fields.cpp
  gateways/tag_formats.cpp
  gateways/tag_memory.cpp
  gateways/tag_stream.cpp
  gateways/unmatched.cpp
  http/connection.cpp
  http/exchange.cpp
  http/message.cpp
  http/request_reader.cpp
  http/server.cpp
  http/transport.cpp
  mqtt/credentials.cpp
  mqtt/diagnosis.cpp
  mqtt/dispatch_lists.cpp
  mqtt/link.cpp
  mqtt/proxy.cpp
  mqtt/session.cpp
  mqtt/subscriptions.cpp
  mqtt/topics.cpp
  observation/log.cpp
  observation/observatory.cpp
  observation/order_facts.cpp
  observation/revision_note.cpp
  reports/answer_json.cpp
  reports/answer_text.cpp
  reports/comparison.cpp
  reports/differences.cpp
  reports/gantt_svg.cpp
  reports/gantt_text.cpp
  reports/learned_times.cpp
  reports/learning_comparison.cpp
  reports/load_summary.cpp
  reports/schedule_json.cpp
  reports/schedule_text.cpp
  reports/seed_figures.cpp
  reports/shift_workbook.cpp
  reports/table.cpp
  service/background_search.cpp
  service/broker_side.cpp
  service/configuration.cpp
  service/crash_log.cpp
  service/engine.cpp
  service/event_desk.cpp
  service/file_trial.cpp
  service/front_office.cpp
  service/intake.cpp
  service/question_desk.cpp
  service/reply_desk.cpp
  service/search_pace.cpp
  service/service.cpp
  service/shop_trial.cpp
  service/status_socket.cpp
  service/step_report.cpp
  service/system_zone.cpp
  service/trial_desk.cpp
  service/waiting_room.cpp
  sheets/erp_layout.cpp
  sheets/floor_sheet.cpp
  sheets/holiday_sheets.cpp
  sheets/id_cells.cpp
  sheets/layout.cpp
  sheets/matrix_layouts.cpp
  sheets/means_sheets.cpp
  sheets/name_book.cpp
  sheets/operation_rows.cpp
  sheets/plant_workbook.cpp
  sheets/remarks.cpp
  sheets/settling.cpp
  sheets/setup_sheets.cpp
  sheets/sheets.cpp
  sheets/shift_sheets.cpp
  sheets/step_conflicts.cpp
  sheets/step_rows.cpp
  sheets/subjects.cpp
  sheets/table.cpp
  sheets/table_row.cpp
  sheets/unit.cpp
  sheets/unused_columns.cpp
  sheets/vocabulary.cpp
  sheets/words.cpp
  sheets/work_sheets.cpp
  web/acting_routes.cpp
  web/board_data.cpp
  web/doorkeeper.cpp
  web/guards.cpp
  web/metrics.cpp
  web/pages.cpp
  web/pulse.cpp
  web/reading_routes.cpp
  web/tokens.cpp
  web/view_data.cpp
  web/web_server.cpp
  workbook/csv.cpp
  workbook/grid.cpp
  workbook/number_format.cpp
  workbook/ods.cpp
  workbook/package.cpp
  workbook/sheet_part.cpp
  workbook/xlsx.cpp
  workbook/xlsx_writer.cpp
  workbook/xml_text.cpp)
target_include_directories(batsched_daemon SYSTEM PUBLIC ${ASIO_INCLUDE_DIR} ${PROTOZERO_INCLUDE_DIR})
target_compile_definitions(batsched_daemon PUBLIC BATSCHED_VERSION="${PROJECT_VERSION}")
target_link_libraries(
  batsched_daemon
  PUBLIC batsched_config batsched_scheduler batsched_storage nlohmann_json::nlohmann_json
  PRIVATE OpenSSL::SSL PahoMqttCpp::paho-mqttpp3 PkgConfig::COMPRESSION PkgConfig::SYSTEMD PkgConfig::WORKBOOKS
          spdlog::spdlog ${HTTP_PARSER_LIBRARY})
file(GLOB page_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} web/assets/*)
file(GLOB word_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} sheets/words/*.json)
batsched_embed(batsched_daemon sheets/example_shop.json ${page_files} ${word_files})
list(TRANSFORM word_files REPLACE "^(.+)$" "#include \"\\1.inc\"\n,")
list(JOIN word_files "\n" word_files)
file(CONFIGURE OUTPUT embedded/sheets/word_files.inc CONTENT "@word_files@\n" @ONLY)
list(TRANSFORM page_files REPLACE "^web/assets/(.+)$" "{\"\\1\",\n#include \"web/assets/\\1.inc\"\n},")
list(JOIN page_files "\n" page_files)
file(CONFIGURE OUTPUT embedded/web/page_files.inc CONTENT "@page_files@\n" @ONLY)
# On its own, so that a change of a page compiles little.
set_source_files_properties(web/pages.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
batsched_unit_per_folder(batsched_daemon)
if(BATSCHED_SANITIZE AND NOT BATSCHED_FUZZERS)
  target_compile_options(batsched_daemon PUBLIC -O0) # Instrumented and optimised, it takes minutes for each folder.
endif()

add_executable(batsched main.cpp)
target_link_libraries(batsched PRIVATE batsched_daemon CLI11::CLI11 OpenSSL::Crypto)
set_target_properties(batsched PROPERTIES UNITY_BUILD OFF)
install(TARGETS batsched)
