package dev.gangway.pgi.portlet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.portlet.BadFormException;
import dev.gangway.api.portlet.PortletUpload;
import dev.gangway.api.text.Octets;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FormTest {
    private static final String MULTIPART = "multipart/form-data; boundary=edge";
    private static final List<String> NAME_PIECES = List.of("a", "é", "\"", "\r\n", "\\", ";", " ", "name=", "😀");
    private static final List<String> VALUE_PIECES = List.of(
            "x", "é", "\r\n", "\r\n\r\n", "--", "\r\n--edg!", "\r\n--edge!", "\r\n--edge-!", "y".repeat(30_000));

    private final Random random = new Random(29);

    @Test
    void whatABrowserWouldSendIsReadBack() throws IOException {
        for (int round = 0; round < 300; round++) {
            Map<String, List<String>> fields = new LinkedHashMap<>();
            Map<String, List<String>> files = new LinkedHashMap<>();
            Form form = read(randomForm(fields, files), MULTIPART);

            Map<String, List<String>> uploads = new LinkedHashMap<>();
            for (String name : form.uploads().keySet()) {
                for (PortletUpload upload : form.uploads().getOrDefault(name, List.of())) {
                    String content = new String(upload.open().readAllBytes(), ISO_8859_1);
                    assertThat(content).hasSize((int) upload.size());
                    Form.add(uploads, name, upload.filename() + Octets.text(content));
                }
            }
            assertThat(form.fields()).as("round %d", round).containsExactlyEntriesOf(fields);
            assertThat(uploads).as("round %d", round).containsExactlyEntriesOf(files);
        }
    }

    @Test
    void aDamagedFormIsReadOrRefusedAndNothingElseIsThrown() throws IOException {
        int refused = 0;
        for (int round = 0; round < 500; round++) {
            StringBuilder body = new StringBuilder(randomForm(new LinkedHashMap<>(), new LinkedHashMap<>()));
            int at = random.nextInt(Math.min(body.length(), 200));
            body.replace(at, at + random.nextInt(20), Octets.of(text(NAME_PIECES)));
            try {
                read(body.toString(), MULTIPART);
            } catch (BadFormException expected) {
                refused++;
            }
        }
        assertThat(refused).isBetween(50, 450);
    }

    @Test
    void whatIsHeldInMemoryIsLimited() throws IOException {
        String most = "x".repeat(Form.MOST_TEXT);
        String longName = part("name=\"" + "n".repeat(16_000) + "\"", "");

        assertThatThrownBy(() -> read("a=" + most, "")).hasMessageContaining("over 2 MiB");
        assertThatThrownBy(() -> read("a&".repeat(10_001), "")).hasMessageContaining("over 10000 parts");
        assertThatThrownBy(() -> read(part("name=a", most) + "--edge--", MULTIPART))
                .hasMessageContaining("over 2 MiB");
        assertThatThrownBy(() -> read(longName.repeat(140) + "--edge--", MULTIPART))
                .hasMessageContaining("over 2 MiB");
        assertThat(read(part("name=a; filename=f", most + most) + "--edge--", MULTIPART)
                        .uploads())
                .containsOnlyKeys("a");
    }

    private String randomForm(Map<String, List<String>> fields, Map<String, List<String>> files) {
        StringBuilder body = new StringBuilder();
        for (int count = random.nextInt(6); count > 0; count--) {
            String name = text(NAME_PIECES);
            String value = text(VALUE_PIECES);
            if (random.nextBoolean()) {
                Form.add(fields, name, value);
                body.append(part("name=" + quoted(name), value));
            } else {
                String filename = "f" + text(NAME_PIECES);
                Form.add(files, name, filename + value);
                body.append(part("name=" + quoted(name) + "; filename=" + quoted(filename), value));
            }
        }
        return Octets.of(body + "--edge--\r\n");
    }

    private String text(List<String> pieces) {
        StringBuilder text = new StringBuilder();
        random.ints(random.nextInt(6), 0, pieces.size()).forEach(index -> text.append(pieces.get(index)));
        return text.toString();
    }

    private static String quoted(String name) {
        return '"' + name.replace("\"", "%22").replace("\r", "%0D").replace("\n", "%0A") + '"';
    }

    private static String part(String parameters, String content) {
        return "--edge\r\nContent-Disposition: form-data; " + parameters + "\r\n\r\n" + content + "\r\n";
    }

    /** The body is cut into slices at random, as it is when it arrives. */
    private Form read(String octets, String type) throws IOException {
        byte[] bytes = Octets.bytes(octets);
        List<ByteBuffer> slices = new ArrayList<>();
        for (int start = 0; start < bytes.length; ) {
            int count = Math.min(bytes.length - start, 1 + random.nextInt(bytes.length));
            slices.add(ByteBuffer.wrap(bytes, start, count));
            start += count;
        }
        return Form.read(new PortletBody(Bytes.of(slices), body -> body.read().join()), type);
    }
}
