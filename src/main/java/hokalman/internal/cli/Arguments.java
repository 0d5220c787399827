package hokalman.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import hokalman.internal.problem.BadInput;
import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/**
 * A command line before it is parsed. The job file and the status file are looked up here, since
 * they matter even where the rest does not parse.
 */
record Arguments(List<String> list) {
  /** Options that say the same thing, so that a flag overrides either in a job file. */
  private static final List<Set<String>> RIVALS =
      List.of(
          Set.of("dt", "sample-rate"),
          Set.of("order", "tolerance"),
          Set.of("holdout", "validation"),
          Set.of("baseline", "baseline-latest"));

  /** YARN takes two braces in a row for a variable, so submit/yarn puts a ^ between them. */
  static String withDoubleBraces(String word) {
    return word.replaceAll("(?<=\\{)\\^(?=\\{)|(?<=})\\^(?=})", "");
  }

  String command() {
    return list.isEmpty() ? "" : list.get(0);
  }

  /** The last value of an option, named without its dashes. */
  Optional<String> value(String name) {
    Optional<String> found = Optional.empty();
    for (int i = 0; i < list.size(); i++) {
      if (list.get(i).startsWith("--" + name + "=")) {
        found = Optional.of(list.get(i).substring(name.length() + 3));
      } else if (list.get(i).equals("--" + name) && i + 1 < list.size()) {
        found = Optional.of(list.get(i + 1));
      }
    }
    return found;
  }

  /** These arguments, and those of the job file that they do not override. */
  Arguments withJobFile(Session session) {
    Optional<String> path = value("config").map(session::path);
    CommandLine command =
        path.isEmpty() ? null : Usage.commandLine(command()).getSubcommands().get(command());
    if (command == null) {
      return this;
    }
    Properties job = read(session, path.get());
    List<String> merged = new ArrayList<>(List.of(command()));
    for (String key : new TreeSet<>(job.stringPropertyNames())) {
      OptionSpec option = command.getCommandSpec().optionsMap().get("--" + key);
      if (option == null || key.equals("config") || option.usageHelp()) {
        throw new BadInput(
            "%s: '%s' is not an option that a job file can give to %s.%s",
            path.get(), key, command(), Usage.suggestion(command, "--" + key).replace("--", ""));
      }
      if (!overrides(key)) {
        merged.add("--" + key + "=" + job.getProperty(key).strip());
      }
    }
    merged.addAll(list.subList(1, list.size()));
    return new Arguments(merged);
  }

  private boolean overrides(String key) {
    Set<String> names =
        RIVALS.stream().filter(rivals -> rivals.contains(key)).findFirst().orElse(Set.of(key));
    return names.stream().anyMatch(name -> list.contains("--" + name) || value(name).isPresent());
  }

  private static Properties read(Session session, String path) {
    String text = new String(session.storage().readSmall(path), UTF_8);
    Properties job = new Properties();
    try {
      job.load(new StringReader(text.replaceFirst("^\\x{FEFF}", "")));
    } catch (IOException | IllegalArgumentException malformed) {
      throw new BadInput(
          "%s is not a Java properties file: %s Write a backslash as two.",
          path, String.valueOf(malformed.getMessage()));
    }
    return job;
  }
}
