package hokalman.internal.io;

import hokalman.internal.problem.BadInput;
import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** How the names of files and channels are ordered, matched and listed. */
final class Names {
  /** Orders runs of digits by their value: run2 before run10. */
  static final Comparator<String> NATURAL_ORDER = Names::compare;

  private static final int MOST_LISTED = 24;
  private static final Pattern NOT_ALPHANUMERIC = Pattern.compile("[^\\p{L}\\p{N}]");
  private static final Pattern UNIT = Pattern.compile("\\s*[(\\[][^()\\[\\]]*[)\\]]\\s*$");

  private Names() {}

  static boolean isGlob(String text) {
    return text.chars().anyMatch(c -> "*?[{".indexOf(c) >= 0);
  }

  /** A glob with *, ?, [a-z], [!a-z] and {a,b}, as a regular expression. */
  static Pattern glob(String glob) {
    StringBuilder regex = new StringBuilder();
    int braces = 0;
    boolean inSet = false;
    for (int i = 0; i < glob.length(); i++) {
      char c = glob.charAt(i);
      String literal = c < 128 && !Character.isLetterOrDigit(c) ? "\\" + c : String.valueOf(c);
      if (inSet) {
        boolean negates = (c == '!' || c == '^') && glob.charAt(i - 1) == '[';
        regex.append(negates ? "^" : c == ']' || c == '-' ? String.valueOf(c) : literal);
        inSet = c != ']';
        continue;
      }
      inSet = c == '[';
      braces += c == '{' ? 1 : c == '}' ? -1 : 0;
      regex.append(
          switch (c) {
            case '*' -> ".*";
            case '?' -> ".";
            case '[' -> "[";
            case '{' -> "(?:";
            case '}' -> ")";
            case ',' -> braces > 0 ? "|" : ",";
            default -> literal;
          });
    }
    try {
      return Pattern.compile(regex.toString());
    } catch (IllegalArgumentException e) {
      throw new BadInput("Nothing is named %s, and as a glob its brackets do not pair up.", glob);
    }
  }

  /** A name in lower case, without accents, blanks and punctuation. */
  static String key(String name) {
    String plain = Normalizer.normalize(name, Normalizer.Form.NFKD).toLowerCase(Locale.ROOT);
    return NOT_ALPHANUMERIC.matcher(plain).replaceAll("");
  }

  /** A name without a closing unit, such as (m/s) or [V]. */
  static String withoutUnit(String name) {
    return UNIT.matcher(Normalizer.normalize(name, Normalizer.Form.NFKC)).replaceFirst("");
  }

  static List<String> numbered(String prefix, int count) {
    return IntStream.rangeClosed(1, count).mapToObj(i -> prefix + i).toList();
  }

  /** The first few, for a message. */
  static String list(List<?> items) {
    String shown =
        items.stream().limit(MOST_LISTED).map(String::valueOf).collect(Collectors.joining(", "));
    int more = items.size() - MOST_LISTED;
    return items.isEmpty() ? "none" : more > 0 ? shown + " and " + more + " more" : shown;
  }

  private static int compare(String a, String b) {
    int i = 0;
    int j = 0;
    while (i < a.length() && j < b.length()) {
      int endA = endOfDigits(a, i);
      int endB = endOfDigits(b, j);
      boolean numbers = endA > i && endB > j;
      int order =
          numbers
              ? new BigDecimal(a.substring(i, endA)).compareTo(new BigDecimal(b.substring(j, endB)))
              : Character.compare(a.charAt(i), b.charAt(j));
      if (order != 0) {
        return order;
      }
      i = numbers ? endA : i + 1;
      j = numbers ? endB : j + 1;
    }
    int order = Integer.compare(a.length() - i, b.length() - j);
    return order != 0 ? order : a.compareTo(b);
  }

  private static int endOfDigits(String text, int from) {
    int end = from;
    while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
      end++;
    }
    return end;
  }
}
