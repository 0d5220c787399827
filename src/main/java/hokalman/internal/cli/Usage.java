package hokalman.internal.cli;

import hokalman.internal.problem.BadInput;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.TypeConversionException;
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
  /** The order in the help of an everyday option, and of any other. */
  static final int EVERYDAY = 1;

  private static final List<Map.Entry<String, Supplier<Cli.Command>>> COMMANDS =
      List.of(
          Map.entry("identify", IdentifyCommand::new),
          Map.entry("realize", RealizeCommand::new),
          Map.entry("ambient", AmbientCommand::new),
          Map.entry("estimate", EstimateCommand::new),
          Map.entry("simulate", SimulateCommand::new),
          Map.entry("compare", CompareCommand::new),
          Map.entry("generate", GenerateCommand::new),
          Map.entry("reproduce", ReproduceCommand::new));

  @CommandLine.Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @CommandLine.Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  /** The program with that command alone if there is one of the name, which starts sooner. */
  static CommandLine commandLine(String name) {
    CommandLine line = new CommandLine(new Usage());
    line.getCommandSpec().version("hokalman " + Cli.version());
    boolean known = COMMANDS.stream().anyMatch(command -> command.getKey().equals(name));
    for (Map.Entry<String, Supplier<Cli.Command>> command : COMMANDS) {
      if (!known || command.getKey().equals(name)) {
        Cli.Command made = command.getValue().get();
        CommandLine added = new CommandLine(made);
        made.tailor(added.getCommandSpec());
        UsageMessageSpec help = added.getCommandSpec().usageMessage();
        help.abbreviateSynopsis(true).sortOptions(false).width(100).longOptionsMaxWidth(32);
        added.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, Usage::options);
        line.addSubcommand(command.getKey(), added);
      }
    }
    return line.setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .registerConverter(Double.class, Usage::number)
        .registerConverter(Double.TYPE, Usage::number);
  }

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
    String message = String.valueOf(misuse.getMessage()).replace("an int", "a whole number");
    return message.replaceAll("\\.?$", "") + "." + help;
  }

  /** " Did you mean …?", or nothing. */
  static String suggestion(CommandLine line, String word) {
    List<String> names = new UnmatchedArgumentException(line, List.of(word)).getSuggestions();
    return names.isEmpty() ? "" : " Did you mean " + names.get(0) + "?";
  }

  /** The value of an option that is {@code auto} or a whole number; null for auto. */
  static @Nullable Integer autoOrNumber(String option, String value) {
    try {
      return value.equalsIgnoreCase("auto") ? null : Integer.valueOf(value);
    } catch (NumberFormatException other) {
      throw new BadInput("%s is '%s'. Give auto or a whole number.", option, value);
    }
  }

  private static Double number(String text) {
    if (!text.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")
        || !Double.isFinite(Double.parseDouble(text))) {
      throw new TypeConversionException("'" + text + "' is not a number such as 0.25 or 1e-3");
    }
    return Double.valueOf(text);
  }

  private static String options(Help help) {
    Map<Boolean, List<OptionSpec>> everyday =
        help.commandSpec().options().stream()
            .collect(Collectors.partitioningBy(option -> option.order() == EVERYDAY));
    String example = String.join("\n", help.commandSpec().usageMessage().footer());
    help.commandSpec().usageMessage().footer(new String[0]);
    return "\nEveryday options:\n%s\nExample:\n  %s\n\nMore options:\n%s"
        .formatted(
            help.optionListExcludingGroups(everyday.get(true)),
            example,
            help.optionListExcludingGroups(everyday.get(false)));
  }
}
