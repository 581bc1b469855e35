package ruler;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the compact, well-formed JSON that RulER sends, and quotes text for the way back. */
final class Json {
    private final String text;
    private int at;

    private Json(String text) {
        this.text = text;
    }

    /** Gives maps, lists, strings, booleans, null, doubles and, for all integers, BigIntegers. */
    static Map<String, Object> read(String line) {
        return object(new Json(line).value());
    }

    @SuppressWarnings("unchecked")
    static Map<String, Object> object(Object value) {
        return (Map<String, Object>) value;
    }

    /** The literal is ASCII, so that half a surrogate pair survives. */
    static String quote(CharSequence content) {
        StringBuilder literal = new StringBuilder(content.length() + 2).append('"');
        for (int i = 0; i < content.length(); i++) {
            char c = content.charAt(i);
            if (c == '\n') {
                literal.append("\\n");
            } else if (c < ' ' || c > '~' || c == '"' || c == '\\') {
                literal.append("\\u").append(Integer.toHexString(0x10000 | c), 1, 5);
            } else {
                literal.append(c);
            }
        }
        return literal.append('"').toString();
    }

    private Object value() {
        if (skip("\"")) return string();
        if (skip("[")) return items();
        if (skip("{")) return fields();
        if (skip("null")) return null;
        if (skip("true")) return true;
        if (skip("false")) return false;
        return number();
    }

    private boolean skip(String token) {
        boolean found = text.startsWith(token, at);
        if (found) at += token.length();
        return found;
    }

    private List<Object> items() {
        List<Object> items = new ArrayList<>();
        for (; !skip("]"); skip(",")) items.add(value());
        return items;
    }

    private Map<String, Object> fields() {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (; !skip("}"); skip(",")) {
            String name = (String) value();
            skip(":");
            fields.put(name, value());
        }
        return fields;
    }

    private String string() {
        StringBuilder content = new StringBuilder();
        for (char c; (c = text.charAt(at++)) != '"'; ) content.append(c == '\\' ? escaped() : c);
        return content.toString();
    }

    private char escaped() {
        char c = text.charAt(at++);
        if (c == 'u') return (char) Integer.parseInt(text, at, at += 4, 16);
        int known = "bfnrt".indexOf(c);
        return known < 0 ? c : "\b\f\n\r\t".charAt(known);
    }

    private Number number() {
        int start = at;
        while (",]}".indexOf(text.charAt(at)) < 0) at++;
        String digits = text.substring(start, at);
        return digits.contains(".") || digits.contains("e") ? Double.valueOf(digits) : new BigInteger(digits);
    }
}
