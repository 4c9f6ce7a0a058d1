# Finds JDK 17, whose javac compiles our Java sources and whose java the tests compare with.
file(GLOB jdk_candidates /usr/lib/jvm/*17*)
foreach(home ${NEWVM_JDK} $ENV{JAVA_HOME} ${jdk_candidates})
  if(EXISTS ${home}/bin/javac AND EXISTS ${home}/release)
    file(STRINGS ${home}/release is_17 REGEX "^JAVA_VERSION=\"17[.\"]")
    if(is_17)
      set(NEWVM_JDK ${home} CACHE PATH "The home of a JDK 17")
      break()
    endif()
  endif()
endforeach()
if(NOT is_17)
  message(FATAL_ERROR "No JDK 17 in NEWVM_JDK, JAVA_HOME or /usr/lib/jvm. On Debian, install openjdk-17-jdk-headless.")
endif()

set(NEWVM_SHARE ${PROJECT_BINARY_DIR}/share/newvm)
set(javac_warnings -nowarn)
if(NEWVM_WERROR)
  set(javac_warnings -Xlint:all -Werror)
endif()

# newvm_java(TARGET SOURCE_FOLDER OUTPUT_FOLDER [WITH_SOURCES] [AFTER TARGET...] [FLAGS ...]) compiles every source
# below a folder, against the classes of the targets AFTER.
function(newvm_java target folder output)
  cmake_parse_arguments(PARSE_ARGV 3 arg WITH_SOURCES "" "AFTER;FLAGS")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.java)
  set(stamp ${CMAKE_CURRENT_BINARY_DIR}/${target}.stamp)
  set(class_path ${output})
  # Rewritten only when the list changes, which makes a removed source a reason to compile again.
  file(CONFIGURE OUTPUT ${stamp}.sources CONTENT "${sources}")
  file(GLOB_RECURSE resources ${folder}/*.txt)
  set(inputs ${sources} ${resources} ${stamp}.sources)
  foreach(other ${arg_AFTER})
    get_target_property(other_output ${other} JAVA_OUTPUT)
    get_target_property(other_stamp ${other} JAVA_STAMP)
    string(APPEND class_path ":${other_output}")
    list(APPEND inputs ${other} ${other_stamp})
  endforeach()
  set(steps COMMAND ${CMAKE_COMMAND} -E rm -rf ${output} COMMAND ${CMAKE_COMMAND} -E make_directory ${output})
  if(sources)
    # Outside a UTF-8 locale javac cannot open a path that is not ASCII. The -J options make it start sooner.
    list(APPEND steps COMMAND ${CMAKE_COMMAND} -E env LC_ALL=C.UTF-8 ${NEWVM_JDK}/bin/javac
      -J-XX:+UseSerialGC -J-XX:TieredStopAtLevel=1 -g -encoding UTF-8 -proc:none -XDignore.symbol.file
      ${javac_warnings} ${arg_FLAGS} -cp ${class_path} -d ${output} ${sources})
    if(arg_WITH_SOURCES)
      list(APPEND steps COMMAND ${CMAKE_COMMAND} -E copy_directory ${folder} ${output})
    endif()
  endif()
  add_custom_command(OUTPUT ${stamp} ${steps} COMMAND ${CMAKE_COMMAND} -E touch ${stamp}
    DEPENDS ${inputs} COMMENT "Compiling Java: ${target}" VERBATIM)
  add_custom_target(${target} ALL DEPENDS ${stamp})
  set_target_properties(${target} PROPERTIES JAVA_OUTPUT ${output} JAVA_STAMP ${stamp})
endfunction()
