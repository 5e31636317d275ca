package dev.gangway.api.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.site.RawTable;
import dev.gangway.api.site.SettingsCheck;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ProgramLimitsTest {
    private final SettingsCheck check = new SettingsCheck();

    @Test
    void aWarmKeyReplacesTheInheritedOneWhole() {
        ProgramLimits shared = amend(ProgramLimits.NONE, Map.of("warm", allow("pid", "clock")));

        assertThat(amend(shared, Map.of()).describe(Path::toString)).containsEntry("warm", "allow clock, pid");
        assertThat(amend(shared, Map.of("warm", allow("random"))).warmAllows()).containsOnly(WarmAllowance.RANDOM);
        assertThat(amend(shared, Map.of("warm", true)).describe(Path::toString)).containsEntry("warm", "true");
        assertThat(amend(shared, Map.of("warm", false))).isEqualTo(ProgramLimits.NONE);
        assertThat(check.finish()).isEmpty();
    }

    @Test
    void anUnknownAllowanceIsAnError() {
        amend(ProgramLimits.NONE, Map.of("warm", allow("stdin")));

        assertThat(check.finish()).singleElement().asString().contains("warm.allow is not", "\"clock\" or");
    }

    private static RawTable allow(String... words) {
        return RawTable.of(Map.of("allow", List.of(words)));
    }

    private ProgramLimits amend(ProgramLimits limits, Map<String, Object> keys) {
        return limits.amendedBy(check.open(RawTable.of(keys), Path.of("/")));
    }
}
