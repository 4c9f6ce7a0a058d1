# cmake -DFILES=LIST -DOUTPUT=FILE -P EmbedAssets.cmake writes asset() (tools/assets.h) for these files, so that the
# newvm binary can write a page and speak either language wherever it is installed.
set(code "#include \"tools/assets.h\"\n\nstd::string_view newvm::tools::asset(std::string_view name) {\n")
foreach(file ${FILES})
  file(READ ${file} text)
  cmake_path(GET file FILENAME name)
  # A page holds its modules one after another in a single script, where they see each other without importing.
  string(REGEX REPLACE "\nimport {[^}]*} from '[^']*';" "" text "${text}")
  string(APPEND code "  if (name == \"${name}\") return R\"asset(${text})asset\";\n")
endforeach()
string(APPEND code "  return {};\n}\n")
file(WRITE ${OUTPUT} "${code}")
