import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The weighted rules of grammar.txt. */
record Grammar(Map<String, List<Rule>> rules) {
    record Rule(int weight, boolean basic, String text) {}

    static Grammar load() throws IOException {
        Map<String, List<Rule>> rules = new LinkedHashMap<>();
        List<Rule> section = new ArrayList<>();
        Pattern opening = Pattern.compile("  (\\d+)(!?) ?(.*)");
        try (InputStream file = Grammar.class.getResourceAsStream("grammar.txt")) {
            for (String line : new String(file.readAllBytes(), StandardCharsets.UTF_8).split("\n")) {
                if (line.isEmpty() || line.startsWith("#")) continue;
                Matcher rule = opening.matcher(line);
                if (!line.startsWith(" ")) {
                    section = new ArrayList<>();
                    rules.put(line.replace(":", ""), section);
                } else if (rule.matches()) {
                    section.add(new Rule(Integer.parseInt(rule.group(1)), !rule.group(2).isEmpty(), rule.group(3)));
                } else {
                    Rule last = section.remove(section.size() - 1);
                    section.add(new Rule(last.weight, last.basic, last.text + "\n" + line.strip()));
                }
            }
        }
        return new Grammar(rules);
    }

    /** Programs that each use a few features heavily find more faults than programs that all use everything. */
    Grammar skewed(Random random) {
        double dropped = 0.2 + 0.6 * random.nextDouble();
        Map<String, List<Rule>> skewed = new LinkedHashMap<>();
        rules.forEach((name, section) -> {
            List<Rule> kept = new ArrayList<>();
            for (Rule rule : section) {
                if (rule.basic) {
                    kept.add(rule);
                } else if (random.nextDouble() >= dropped) {
                    kept.add(new Rule(rule.weight * (random.nextInt(4) == 0 ? 5 : 1), false, rule.text));
                }
            }
            skewed.put(name, kept);
        });
        return new Grammar(skewed);
    }

    String choose(String name, boolean basicOnly, Random random) {
        List<Rule> allowed = rules.get(name).stream().filter(rule -> rule.basic || !basicOnly).toList();
        int ticket = random.nextInt(allowed.stream().mapToInt(Rule::weight).sum());
        int index = 0;
        while (ticket >= allowed.get(index).weight) ticket -= allowed.get(index++).weight;
        return allowed.get(index).text;
    }
}
