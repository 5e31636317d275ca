package dev.gangway.console.pages;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.web.Failure;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import org.apache.felix.webconsole.servlet.AbstractServlet;

/** Puts a {@link ConsolePage} in the Web Console, which draws its frame around any request that is left unanswered. */
final class PageServlet extends AbstractServlet {
    private static final long serialVersionUID = 1;

    private final transient ConsolePage page;
    private final transient List<ConsolePage> all;

    PageServlet(ConsolePage page, List<ConsolePage> all) {
        this.page = page;
        this.all = all;
    }

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response)
            throws ServletException, IOException {
        if (request.getParameter("bare") == null) {
            super.doGet(request, response);
        } else {
            setNoCache(response);
            response.setContentType("text/html; charset=utf-8");
            response.getWriter().print(page.show(fields(request)));
        }
    }

    /** A POST is answered with the page, so it acts in {@link #renderContent}. */
    @Override
    protected void doPost(HttpServletRequest request, HttpServletResponse response) throws IOException {
        request.setCharacterEncoding("UTF-8");
    }

    @Override
    public void renderContent(HttpServletRequest request, HttpServletResponse response) throws IOException {
        setNoCache(response);
        SafeHtml tabs = SafeHtml.each(
                all,
                each -> SafeHtml.of(
                        "<a href='{}' aria-current='{}'>{}</a>",
                        Pages.ROOT + each.label(),
                        each.equals(page) ? "page" : "false",
                        each.title()));
        response.getWriter()
                .print(SafeHtml.of(
                        "<div class='gangway'><nav aria-label='Gangway'>{}</nav><main>{}</main></div><script src='{}'></script>",
                        tabs,
                        content(request, response),
                        Pages.HOME + "/res/console.js"));
    }

    private SafeHtml content(HttpServletRequest request, HttpServletResponse response) {
        if (!request.getMethod().equals("POST")) {
            return page.show(fields(request));
        }
        try {
            return page.act(fields(request));
        } catch (Failure failure) {
            response.setStatus(failure.status());
            return SafeHtml.of(
                    "<p class='notice bad' role='alert'>{}</p>{}", failure.getMessage(), page.show(fields(request)));
        }
    }

    private static ConsolePage.Form fields(HttpServletRequest request) {
        return field -> requireNonNullElse(request.getParameter(field), "");
    }
}
