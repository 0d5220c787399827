package hokalman.internal.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes a JSON object. JSON has no infinity or NaN, so those become null. */
final class Json {
  private final JsonGenerator generator;

  /** The members of an object. */
  @FunctionalInterface
  interface Members {
    void writeTo(Json json) throws IOException;
  }

  private Json(JsonGenerator generator) {
    this.generator = generator;
  }

  static void write(OutputStream out, Members members) throws IOException {
    finish(new JsonFactory().createGenerator(out).useDefaultPrettyPrinter(), members);
  }

  static void writeLine(OutputStream out, Members members) throws IOException {
    finish(new JsonFactory().createGenerator(out), members);
  }

  /** The value is a number, a boolean, a list of values, or else text. */
  Json put(String key, @Nullable Object value) throws IOException {
    generator.writeFieldName(key);
    value(value);
    return this;
  }

  Json object(String key, Members members) throws IOException {
    return put(key, members);
  }

  private static void finish(JsonGenerator generator, Members members) throws IOException {
    new Json(generator).value(members);
    generator.writeRaw('\n');
    generator.flush();
  }

  private void value(@Nullable Object value) throws IOException {
    if (value == null || (value instanceof Double number && !Double.isFinite(number))) {
      generator.writeNull();
    } else if (value instanceof Number || value instanceof Boolean) {
      generator.writeObject(value);
    } else if (value instanceof Members members) {
      generator.writeStartObject();
      members.writeTo(this);
      generator.writeEndObject();
    } else if (value instanceof List<?> list) {
      generator.writeStartArray();
      for (Object each : list) {
        value(each);
      }
      generator.writeEndArray();
    } else {
      generator.writeString(value.toString());
    }
  }
}
