quintet_layer(milenage aes.cpp gsm.cpp kernel.cpp kernels/catalogue.cpp kernels/portable.cpp
              reference.cpp types.cpp)
target_link_libraries(quintet_milenage PRIVATE OpenSSL::Crypto)

# The build targets baseline x86-64. Only these three files may use wider instructions.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  target_compile_definitions(quintet_milenage PRIVATE QUINTET_X86_KERNELS)
  target_sources(quintet_milenage PRIVATE kernels/aesni.cpp kernels/vaes256.cpp kernels/vaes512.cpp)
  set_source_files_properties(kernels/aesni.cpp PROPERTIES COMPILE_OPTIONS "-maes;-mssse3")
  set_source_files_properties(kernels/vaes256.cpp PROPERTIES COMPILE_OPTIONS "-mvaes;-mavx2")
  set_source_files_properties(kernels/vaes512.cpp PROPERTIES COMPILE_OPTIONS
                              "-mvaes;-mavx512f;-mavx512bw;-mavx512vl")
endif()
