package hokalman.internal.cli;

import hokalman.internal.problem.Option;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The commands, their help, and the words for a command line that does not parse. */
@CommandLine.Command(
    name = "hokalman",
    description = "State-space models (A, B, C, D) from measured records or impulse responses.",
    footer = {
      "",
      "Example:",
      "  hokalman identify records.csv --inputs 2-3 --outputs 4-6 --out runs/first",
      "",
      "For a command's options, run: hokalman COMMAND --help",
      "Exit codes: 0 done, 2 bad usage or input, 3 a gate failed, 1 anything else."
    })
final class Usage {

  private static final List<Map.Entry<String, Supplier<Cli.Command>>> COMMANDS =
      List.of(
          Map.entry("identify", IdentifyCommand::new),
          Map.entry("realize", RealizeCommand::new),
          Map.entry("ambient", AmbientCommand::new),
          Map.entry("trend", TrendCommand::new),
          Map.entry("estimate", EstimateCommand::new),
          Map.entry("reduce", ReduceCommand::new),
          Map.entry("simulate", SimulateCommand::new),
          Map.entry("compare", CompareCommand::new),
          Map.entry("generate", GenerateCommand::new),
          Map.entry("reproduce", ReproduceCommand::new));

  @CommandLine.Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  /** The parser. If {@code name} is a command, it has only that one, and so is built sooner. */
  static CommandLine commandLine(String name) {
    CommandLine line = new CommandLine(new Usage());
    line.getCommandSpec().version("hokalman " + Cli.version()).addOption(helpOption());
    boolean known = COMMANDS.stream().anyMatch(command -> command.getKey().equals(name));
    for (Map.Entry<String, Supplier<Cli.Command>> command : COMMANDS) {
      if (!known || command.getKey().equals(name)) {
        line.addSubcommand(command.getKey(), subcommand(command.getValue().get()));
      }
    }
    return line.setExpandAtFiles(false);
  }

  /** All the options of a command. Of two with one name, the later takes the earlier's place. */
  static List<Option<?>> optionsOf(Cli.Command command) {
    Map<String, Option<?>> byName = new LinkedHashMap<>();
    Stream.of(
            command.options(),
            Option.declaredIn(command.getClass()),
            Option.in(Option.Group.COMMON))
        .flatMap(List::stream)
        .forEach(option -> byName.put(option.name(), option));
    return List.copyOf(byName.values());
  }

  private static CommandLine subcommand(Cli.Command command) {
    CommandLine line = new CommandLine(command);
    optionsOf(command).forEach(option -> line.getCommandSpec().addOption(Flags.spec(option)));
    UsageMessageSpec help = line.getCommandSpec().addOption(helpOption()).usageMessage();
    help.abbreviateSynopsis(true).sortOptions(false).width(100).longOptionsMaxWidth(32);
    line.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, Usage::optionList);
    return line;
  }

  private static OptionSpec helpOption() {
    return OptionSpec.builder("-h", "--help")
        .usageHelp(true)
        .description("Show this help.")
        .build();
  }

  /** The message for a command line that does not parse. */
  static String explain(ParameterException misuse) {
    CommandLine line = misuse.getCommandLine();
    String help = " For help, run: " + line.getCommandSpec().qualifiedName() + " --help";
    if (misuse instanceof UnmatchedArgumentException unmatched
        && !unmatched.getUnmatched().isEmpty()) {
      String word = unmatched.getUnmatched().get(0).replaceAll("=.*", "");
      String kind =
          word.startsWith("-") ? "option" : line.getParent() == null ? "command" : "argument";
      return "Unknown %s '%s'.%s%s".formatted(kind, word, suggestion(line, word), help);
    }
    String message = String.valueOf(misuse.getMessage());
    return message.replaceAll("\\.?$", "") + "." + help;
  }

  /** " Did you mean …?", or nothing. */
  static String suggestion(CommandLine line, String word) {
    List<String> names = new UnmatchedArgumentException(line, List.of(word)).getSuggestions();
    return names.isEmpty() ? "" : " Did you mean " + names.get(0) + "?";
  }

  /** The everyday options, the example, and then the other options. */
  private static String optionList(Help help) {
    Map<Boolean, List<OptionSpec>> everyday =
        help.commandSpec().options().stream()
            .collect(
                Collectors.partitioningBy(
                    spec ->
                        spec.userObject() instanceof Option<?> option
                            && option.prominence() != Option.Prominence.OTHER));
    String example = String.join("\n", help.commandSpec().usageMessage().footer());
    help.commandSpec().usageMessage().footer(new String[0]);
    return "\nEveryday options:\n%s\nExample:\n  %s\n\nMore options:\n%s"
        .formatted(
            help.optionListExcludingGroups(everyday.get(true)),
            example,
            help.optionListExcludingGroups(everyday.get(false)));
  }
}
