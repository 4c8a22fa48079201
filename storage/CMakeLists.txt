pkg_check_modules(rocksdb REQUIRED IMPORTED_TARGET GLOBAL rocksdb)
pkg_check_modules(libpq REQUIRED IMPORTED_TARGET GLOBAL libpq>=14)
pkg_check_modules(sim_files REQUIRED IMPORTED_TARGET GLOBAL libzip pugixml sqlite3)

quintet_layer(storage
  aead.cpp backup.cpp data_dir.cpp files.cpp hss_records.cpp impi_index.cpp json_fields.cpp
  keyring.cpp master_key.cpp records.cpp service_json.cpp store_rules.cpp

  postgres/change_set.cpp postgres/connection.cpp postgres/counters.cpp postgres/database.cpp
  postgres/editor.cpp postgres/maintenance.cpp postgres/monitor.cpp postgres/moves.cpp
  postgres/postgres_snapshot.cpp postgres/postgres_store.cpp postgres/postgres_transaction.cpp
  postgres/relay.cpp postgres/roster.cpp postgres/schema.cpp postgres/shared_challenges.cpp
  postgres/subscriber_table.cpp postgres/url.cpp postgres/wire.cpp

  rocks/committer.cpp rocks/database.cpp rocks/import_log.cpp rocks/ledger.cpp
  rocks/ledger_reads.cpp rocks/live_table.cpp rocks/maintenance.cpp rocks/rocks_store.cpp
  rocks/rocks_transaction.cpp rocks/row_map.cpp rocks/store_directory.cpp rocks/watermark.cpp

  sims/columns.cpp sims/export.cpp sims/import.cpp sims/import_queue.cpp sims/layout.cpp
  sims/row.cpp sims/splitter.cpp sims/table.cpp sims/transport_key.cpp sims/unicode.cpp
  sims/validator.cpp sims/formats/csv.cpp sims/formats/json.cpp sims/formats/json_objects.cpp
  sims/formats/open5gs.cpp sims/formats/osmo_hlr.cpp sims/formats/package.cpp
  sims/formats/recognise.cpp sims/formats/vendor.cpp sims/formats/xlsx.cpp)
target_link_libraries(quintet_storage
  PUBLIC quintet_auc
  PRIVATE Boost::json OpenSSL::Crypto PkgConfig::libpq PkgConfig::rocksdb PkgConfig::sim_files
          simdjson::simdjson spdlog::spdlog Threads::Threads)
