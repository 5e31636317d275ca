package dev.gangway.pgi.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.store.Session;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Headers;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class SessionChangeTest {

    private String apply(Headers headers) {
        Session before = new Session(Set.of(new Key("g-skin-light"), new Key("g-user-7")), Map.of());
        return new TreeSet<>(SessionChange.of(headers).applyTo(before).preferons()).toString();
    }

    @Test
    void removeComesBeforeAddWhateverTheirOrder() {
        assertThat(apply(Headers.of("preferon-add", "G_Skin_Dark, a b").with("preferon-remove", "g-skin-*")))
                .isEqualTo("[a, b, g-skin-dark, g-user-7]");
    }

    @Test
    void setReplacesThemAll() {
        assertThat(apply(Headers.of("preferon-set", "a,b").with("preferon-set", "c")))
                .isEqualTo("[a, b, c]");
        assertThat(apply(Headers.of("preferon-set", ""))).isEqualTo("[]");
    }

    @Test
    void oneBadWordFailsTheWholeChange() {
        assertThatThrownBy(() -> apply(Headers.of("preferon-remove", "g-user-*").with("preferon-add", "ok g-user-a@b")))
                .isInstanceOf(Failure.class)
                .hasMessageStartingWith("bad preferon at column 12 of \"ok g-user-a@b\"");
    }
}
