package dev.gangway.gopher.hole;

import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The extensions that Gophernicus lists under another item type than Gangway would. */
final class GophernicusTypes {
    private static final Map<String, Character> BY_EXTENSION = Map.of(
                    '1', "map menu",
                    '5', "bz2 gz rar sea tar tgz z zip",
                    '9', "iso o rtf",
                    ';', "asf m4v mpv ogv qt",
                    'I', "pcx xbm xpm",
                    'c', "ical",
                    'd', "docx ppt pptx xls xlsx",
                    'h', "css rdf rss swf xml",
                    's', "aac aiff wma")
            .entrySet()
            .stream()
            .flatMap(type ->
                    Stream.of(type.getValue().split(" ", -1)).map(extension -> Map.entry(extension, type.getKey())))
            .collect(Collectors.toUnmodifiableMap(Map.Entry::getKey, Map.Entry::getValue));

    private GophernicusTypes() {}

    static Optional<Character> of(String name) {
        int dot = name.lastIndexOf('.');
        return dot < 0
                ? Optional.empty()
                : Optional.ofNullable(BY_EXTENSION.get(name.substring(dot + 1).toLowerCase(Locale.ROOT)));
    }
}
