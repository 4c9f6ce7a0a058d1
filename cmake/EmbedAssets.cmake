# cmake -DFOLDER=DIR -DOUTPUT=FILE -P EmbedAssets.cmake writes page_asset() (tools/page/page.h) for the style sheets,
# scripts and markup in DIR, so that the newvm binary can write a page wherever it is installed.
file(GLOB names RELATIVE ${FOLDER} ${FOLDER}/*.css ${FOLDER}/*.html ${FOLDER}/*.js)
set(code "#include <stdexcept>\n\n#include \"tools/page/page.h\"\n\n")
string(APPEND code "std::string_view newvm::tools::page_asset(std::string_view name) {\n")
foreach(name ${names})
  file(READ ${FOLDER}/${name} text)
  # A page holds its modules one after another in a single script, where they see each other without importing.
  string(REGEX REPLACE "\nimport {[^}]*} from '[^']*';" "" text "${text}")
  string(APPEND code "  if (name == \"${name}\") return R\"asset(${text})asset\";\n")
endforeach()
string(APPEND code "  throw std::logic_error(\"no page asset \" + std::string(name));\n}\n")
file(WRITE ${OUTPUT} "${code}")
