/** A portlet to copy from. It needs the API jar and nothing else. */
package dev.gangway.example;
