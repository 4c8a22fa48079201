pkg_check_modules(rocksdb REQUIRED IMPORTED_TARGET GLOBAL rocksdb)
pkg_check_modules(libpq REQUIRED IMPORTED_TARGET GLOBAL libpq>=14)
pkg_check_modules(pugixml REQUIRED IMPORTED_TARGET GLOBAL pugixml)
pkg_check_modules(sim_files REQUIRED IMPORTED_TARGET GLOBAL libbson-1.0 libzip sqlite3 yaml-0.1)

# Each module may use only those above it.
quintet_module(base PUBLIC auc_base PRIVATE auc_clients)
quintet_module(sealing PUBLIC storage_base auc_crypto)
quintet_module(format PUBLIC storage_sealing auc_clients auc_subscriber)
quintet_module(json HOT PUBLIC auc_subscriber Boost::json simdjson::simdjson)

# Files that go in and out. REST uses these, so they too keep the store's headers private.
quintet_module(backup PUBLIC storage_format PRIVATE auc_store)
quintet_module(sim_files PUBLIC auc_services storage_json
               PRIVATE auc_store PkgConfig::pugixml PkgConfig::sim_files Threads::Threads)

# The two stores, and what they have in common.
quintet_module(common PUBLIC auc_store storage_format)
quintet_module(rocks PUBLIC storage_backup storage_common
               PRIVATE Boost::headers PkgConfig::rocksdb Threads::Threads)
quintet_module(postgres PUBLIC storage_backup storage_common
               PRIVATE PkgConfig::libpq Threads::Threads)
