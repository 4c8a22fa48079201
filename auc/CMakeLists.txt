pkg_check_modules(nettle REQUIRED IMPORTED_TARGET GLOBAL nettle)

# OpenSSL deprecates its plain SHA-256 and MD5 functions. Their EVP successors allocate and take
# locks for each hash, and have no call for a single block.
add_compile_definitions(OPENSSL_SUPPRESS_DEPRECATED)

# Each module may use only those above it.
quintet_module(base PUBLIC quintet_milenage tl::expected fmt::fmt PRIVATE OpenSSL::Crypto spdlog::spdlog)
quintet_module(crypto HOT PUBLIC auc_base OpenSSL::Crypto)
quintet_module(identity HOT PUBLIC auc_base PRIVATE Boost::headers)
quintet_module(aka HOT PUBLIC auc_crypto auc_identity PRIVATE Boost::headers PkgConfig::nettle)
quintet_module(subscriber PUBLIC auc_aka)
quintet_module(clients HOT PUBLIC auc_aka)
quintet_module(digest PUBLIC auc_aka PRIVATE Boost::headers)
quintet_module(diagnosis COLD PUBLIC auc_digest)
quintet_module(store PUBLIC auc_clients auc_digest auc_subscriber)
quintet_module(history PUBLIC auc_clients auc_digest auc_subscriber)
quintet_module(emulator PUBLIC auc_history)

# The services. They link the store privately, so whatever links only them cannot include it.
quintet_module(vectors HOT PUBLIC auc_emulator Boost::headers PRIVATE auc_store)
quintet_module(hss PUBLIC auc_vectors PRIVATE auc_store)
quintet_module(login PUBLIC auc_hss)
quintet_module(provisioning COLD PUBLIC auc_hss PRIVATE auc_store)
quintet_module(services COLD PUBLIC auc_login auc_provisioning PRIVATE auc_store)
