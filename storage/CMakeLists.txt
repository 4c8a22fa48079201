pkg_check_modules(rocksdb REQUIRED IMPORTED_TARGET GLOBAL rocksdb)

quintet_layer(storage aead.cpp data_dir.cpp files.cpp keyring.cpp records.cpp
              rocks/committer.cpp rocks/database.cpp rocks/impi_index.cpp rocks/ledger.cpp rocks/live_table.cpp
              rocks/rocks_store.cpp rocks/row_map.cpp rocks/store_directory.cpp rocks/watermark.cpp)
target_link_libraries(quintet_storage PUBLIC quintet_auc
                      PRIVATE OpenSSL::Crypto PkgConfig::rocksdb spdlog::spdlog Threads::Threads)
# Asio's thread pool runs the reads.
target_link_libraries(quintet_storage PRIVATE Boost::headers)
