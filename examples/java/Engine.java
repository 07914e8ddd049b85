// Nasdaq Rule 6300 for Java 17, under the default readings, by an engine that reads the system
// clock. It never looks at a request's `at`. On each request it does what has fallen due, and
// stamps it with the time at which it noticed.
//
//   crosscert certify --system-clock --command "java Engine.java"

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

public class Engine {
    public static void main(String[] args) throws IOException {
        var in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        var out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
        Cross cross = null;
        for (String line; (line = in.readLine()) != null; ) {
            Map<String, String> request = Json.read(line);
            Long seq = Long.valueOf(request.get("seq"));
            if (request.get("type").equals("hello")) {
                out.println(
                        Json.object(
                                "seq", seq, "protocol", 1, "name", "java-example", "version", "1.0"));
                continue;
            }
            if (request.get("type").equals("reset")) cross = new Cross(request);
            boolean accepted = cross.handle(request);
            out.println(Json.object("seq", seq, "accepted", accepted, "events", cross.takeEvents()));
        }
    }
}

/** A price is null on a sell order with no limit. */
record Order(String id, String member, long quantity, BigDecimal price) {
    /** Null unless the quantity, and the price if there is one, make sense. */
    static Order of(Map<String, String> request) {
        long quantity = Long.parseLong(request.get("quantity"));
        BigDecimal price = request.get("price") == null ? null : new BigDecimal(request.get("price"));
        if (quantity <= 0) return null;
        if (price != null && (price.signum() <= 0 || price.stripTrailingZeros().scale() > 2)) {
            return null; // (a)(3)
        }
        return new Order(request.get("id"), request.get("member"), quantity, price);
    }
}

/** (a)(2) What would execute now. The price is null when nothing pairs. */
record Quote(BigDecimal price, long paired, long excess, List<Order> bids) {}

/** One day's EVI Cross. */
class Cross {
    private static final ZoneId NEW_YORK = ZoneId.of("America/New_York");
    private static final BigDecimal FIRST_TIER = new BigDecimal(10_000_000);

    private final Map<String, String> scheduled;
    private final Instant entryOpens, sellDeadline, haltCheck;
    private final Map<String, Order> bids = new LinkedHashMap<>();
    private final Set<String> usedIds = new HashSet<>();
    private List<String> events = new ArrayList<>();
    private Instant now, tick, crossTime;
    private BigDecimal fee, baseline;
    private Order sell;
    private Quote quote; // null once the book has changed
    private int extensions;
    private boolean halted, over;

    Cross(Map<String, String> reset) {
        LocalDate day = LocalDate.now(NEW_YORK);
        scheduled = reset;
        entryOpens = day.atTime(8, 0).atZone(NEW_YORK).toInstant();
        tick = sellDeadline = day.atTime(16, 0).atZone(NEW_YORK).toInstant();
        haltCheck = sellDeadline.plusSeconds(45 * 60);
        crossTime = sellDeadline.plusSeconds(60 * 60);
    }

    boolean handle(Map<String, String> request) {
        now = Instant.now();
        while (!over && !tick.isAfter(now)) tick();
        String type = request.get("type");
        switch (type) {
            case "reset", "advance":
                return true;
            case "halt", "resume":
                if (request.get("symbol").equals(scheduled.get("underlying"))) {
                    halted = type.equals("halt");
                }
                return true;
            default:
                quote = null;
                return !over && change(type, request);
        }
    }

    List<String> takeEvents() {
        List<String> taken = events;
        events = new ArrayList<>();
        return taken;
    }

    private boolean change(String type, Map<String, String> request) {
        return switch (type) {
            case "pay_fee" -> payFee(new BigDecimal(request.get("offering_value")));
            case "enter_sell" -> enterSell(Order.of(request));
            case "enter_buy" -> enterBuy(Order.of(request));
            case "modify" -> modify(Order.of(request));
            case "cancel" -> cancel(request.get("id"), request.get("member"));
            case "withdraw" -> withdraw();
            default -> throw new IllegalArgumentException("unknown request type " + type);
        };
    }

    /** (d) */
    private boolean payFee(BigDecimal value) {
        if (fee != null || value.signum() <= 0) return false;
        BigDecimal first = value.min(FIRST_TIER);
        fee =
                first.multiply(new BigDecimal("0.02"))
                        .add(value.subtract(first).multiply(new BigDecimal("0.015")))
                        .min(new BigDecimal(1_500_000))
                        .setScale(2, RoundingMode.DOWN);
        emit("fee_charged", "party", scheduled.get("issuer"), "amount", fee);
        return true;
    }

    /** (b)(1)(A) */
    private boolean maySell(String member) {
        return member.equals(scheduled.get("authorized_member")) && !now.isAfter(sellDeadline);
    }

    private boolean enterSell(Order order) {
        if (order == null || sell != null || !maySell(order.member())) return false;
        if (!usedIds.add(order.id())) return false;
        sell = order;
        return true;
    }

    private boolean modify(Order order) {
        if (order == null || sell == null || !sell.id().equals(order.id())) return false;
        if (!maySell(order.member())) return false;
        sell = order;
        return true;
    }

    /** (b)(1)(B) */
    private boolean enterBuy(Order order) {
        if (order == null || order.price() == null || now.isBefore(entryOpens)) return false;
        if (!usedIds.add(order.id())) return false;
        bids.put(order.id(), order);
        return true;
    }

    private boolean cancel(String id, String member) {
        if (sell != null && sell.id().equals(id) && maySell(member)) {
            sell = null;
            return true;
        }
        Order bid = bids.get(id);
        if (bid == null || !bid.member().equals(member) || extensions >= 10) return false;
        bids.remove(id);
        return true;
    }

    /** (c)(i) */
    private boolean withdraw() {
        if (!now.isBefore(haltCheck)) return false;
        callOff();
        return true;
    }

    /** Whatever the rule schedules falls on the time of an indicator. */
    private void tick() {
        if (quote == null) quote = quote();
        if (tick.equals(haltCheck) && halted) {
            callOff(); // (c)(ii)
        } else if (tick.equals(crossTime) && !extend()) {
            if (quote.price() == null || fee == null) callOff();
            else execute();
        } else {
            if (tick.equals(crossTime.minusSeconds(60))) baseline = quote.price();
            long excess = quote.excess();
            emit(
                    "indicator",
                    "price", quote.price(),
                    "paired", quote.paired(),
                    "imbalance", Math.abs(excess),
                    "side", excess == 0 ? null : excess > 0 ? "buy" : "sell");
            tick = tick.plusSeconds(tick.isBefore(haltCheck) ? 60 : 15); // (b)(2)
        }
    }

    /** (b)(1)(C) */
    private boolean extend() {
        if (quote.price() == null || baseline == null || extensions == 30) return false;
        if (quote.price().subtract(baseline).abs().movePointRight(2).compareTo(baseline) < 0) {
            return false;
        }
        extensions++;
        crossTime = crossTime.plusSeconds(120);
        return true;
    }

    /** (b)(3), (b)(4) The sort is stable, so time breaks ties. */
    private Quote quote() {
        List<Order> ranked = new ArrayList<>(bids.values()), reached = new ArrayList<>();
        if (sell == null) return new Quote(null, 0, 0, reached);
        ranked.sort(Comparator.comparing(Order::price).reversed());
        BigDecimal price = null;
        long demand = 0;
        for (Order bid : ranked) {
            if (sell.price() != null && bid.price().compareTo(sell.price()) < 0) break;
            if (demand >= sell.quantity() && bid.price().compareTo(price) < 0) break;
            price = bid.price();
            demand += bid.quantity();
            reached.add(bid);
        }
        return new Quote(price, Math.min(demand, sell.quantity()), demand - sell.quantity(), reached);
    }

    /** (b)(5) */
    private void execute() {
        BigDecimal price = quote.price();
        long left = quote.paired();
        for (Order bid : quote.bids()) {
            long share = Math.min(left, bid.quantity());
            if (share == 0) break;
            left -= share;
            emit("fill", "id", bid.id(), "quantity", share, "price", price);
            emit(
                    "clearing_report",
                    "buyer", bid.member(),
                    "seller", sell.member(),
                    "quantity", share,
                    "price", price);
        }
        emit("fill", "id", sell.id(), "quantity", quote.paired(), "price", price);
        emit("cross_print", "quantity", quote.paired(), "price", price);
        over = true;
    }

    /** (d) The fee is refunded if no cross is executed. */
    private void callOff() {
        if (fee != null) emit("fee_refunded", "party", scheduled.get("issuer"), "amount", fee);
        over = true;
    }

    private void emit(String type, Object... fields) {
        List<Object> all = new ArrayList<>(List.of("type", type, "at", now));
        for (Object field : fields) all.add(field);
        events.add(Json.object(all.toArray()));
    }
}

/** Just enough JSON, since the JDK has none. Text is kept escaped, as it came. */
class Json {
    private static final Pattern FIELD =
            Pattern.compile("\"(\\w+)\"\\s*:\\s*(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|(-?\\d+))");

    /** A request is flat. A null field is left out. */
    static Map<String, String> read(String line) {
        Map<String, String> fields = new HashMap<>();
        for (Matcher found = FIELD.matcher(line); found.find(); ) {
            fields.put(found.group(1), found.group(2) != null ? found.group(2) : found.group(3));
        }
        return fields;
    }

    /** From names and values in turn. A list holds objects that are written already. */
    static String object(Object... fields) {
        var json = new StringJoiner(",", "{", "}");
        for (int n = 0; n < fields.length; n += 2) {
            Object value = fields[n + 1];
            if (value instanceof BigDecimal amount) value = amount.toPlainString();
            boolean text = value instanceof String || value instanceof Instant;
            json.add("\"" + fields[n] + "\":" + (text ? "\"" + value + "\"" : value));
        }
        return json.toString();
    }
}
