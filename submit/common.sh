# What the scripts in this folder share. They set $home, the project's folder, and source this.
# shellcheck shell=bash disable=SC2034,SC2154

jar=$home/target/hokalman.jar

fail() {
  echo "Error: $*" >&2
  exit 1
}

java=$(command -v "${JAVA_HOME:+$JAVA_HOME/bin/}java") ||
  fail "Java was not found. Install a JDK, version 17 or later, or set JAVA_HOME."

# A JDK states its version in a file, which spares starting it. Java 8 calls itself 1.8.
java_version=$(grep -s '^JAVA_VERSION=' "$(dirname "$(readlink -f "$java")")/../release" || "$java" -version 2>&1) || true
if [[ $java_version =~ (VERSION=|version\ )\"(1\.)?([0-9]+) ]] && ((BASH_REMATCH[3] < 17)); then
  fail "$java is Java ${BASH_REMATCH[3]}, and hokalman needs 17 or later. Install a newer JDK, or set JAVA_HOME to one."
fi

# A release archive has Spark's jars in lib, and nothing to build.
is_release() {
  [[ -d $home/lib && ! -f $home/pom.xml ]]
}

spark_class_path() {
  if is_release; then echo "$home/lib/*"; else cat "$home/target/spark.classpath"; fi
}

is_stale() {
  is_release && return 1
  [[ ! -f $jar || ! -f $home/target/spark.classpath ]] ||
    [[ -n $(find "$home/pom.xml" "$home/src/main" "$home/conf/spark-defaults.conf" -newer "$jar" | head -n 1) ]]
}

build_if_stale() {
  is_stale || return 0
  command -v mvn >/dev/null || fail "Maven was not found, and hokalman needs building. Install Maven."
  mkdir -p "$home/target"
  # Two first runs at once must not build over each other.
  local lock=$home/target/build.lock owner
  until ln -s "$$" "$lock" 2>/dev/null; do
    owner=$(readlink "$lock") || [[ -w $home/target ]] || fail "$home/target is not writable."
    if kill -0 "$owner" 2>/dev/null; then sleep 1; else rm -f "$lock"; fi
  done
  local status=0 log=$home/target/build.log goal=(package)
  if is_stale; then
    echo "Building hokalman. The first time, this downloads Spark." >&2
    [[ $(getconf GNU_LIBC_VERSION 2>&1) =~ ^glibc\ 2\.([0-9]+) ]] && ((BASH_REMATCH[1] < 34)) && goal+=(-Pold-glibc)
    mvn --batch-mode --file "$home/pom.xml" -Dquick -Dmaven.test.skip "${goal[@]}" >"$log" 2>&1 </dev/null || status=$?
  fi
  rm -f "$lock"
  if ((status != 0)); then
    grep -m 10 ERROR "$log" >&2 || true
    fail "The build failed. Its log is $log."
  fi
}
