package dev.gangway.gopher.maps;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Octets;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.text.Utf8;
import java.util.List;
import org.junit.jupiter.api.Test;

class LinkRecordTest {
    @Test
    void readsRecordsUpToBlankLines() {
        List<LinkRecord> records = LinkRecord.parse(
                Octets.bytes(
                        """
                # links
                Name=Here
                Type=0?
                Path=0/form
                Host=+
                Port=+
                Abstract=One\\
                two

                path=./old/
                Type=X
                Numb=-2
                """),
                Utf8.DEFAULT_LEGACY);
        assertThat(records).extracting(LinkRecord::line).containsExactly(2, 10);
        assertThat(records.get(0).item())
                .isEqualTo(Item.local('0', "Here", "/form").withMark("?").withSummary(List.of("One", "two")));
        assertThat(records.get(1).amends()).contains("old");
        assertThat(records.get(1).hides()).isTrue();
        assertThat(records.get(1).number()).isEqualTo(-2);
    }
}
