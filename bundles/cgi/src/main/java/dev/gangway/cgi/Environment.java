package dev.gangway.cgi;

import java.util.Map;

/**
 * All the variables that a program is given, as octets.
 *
 * @param repeated second values for some of them, as the front end sent them
 */
record Environment(Map<String, String> variables, Map<String, String> repeated) {}
