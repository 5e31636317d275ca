package dev.gangway.console.pages;

import org.apache.felix.webconsole.spi.BrandingPlugin;

/** Gangway's name and look, on Felix's own pages too. Paths start at the console's root. */
final class Branding implements BrandingPlugin {
    private static final String NAME = "Gangway";
    private static final String LOGO = "/gangway/res/logo.svg";

    @Override
    public String getBrandName() {
        return NAME;
    }

    @Override
    public String getProductName() {
        return NAME;
    }

    @Override
    public String getProductURL() {
        return Pages.HOME;
    }

    @Override
    public String getProductImage() {
        return LOGO;
    }

    @Override
    public String getVendorName() {
        return NAME;
    }

    @Override
    public String getVendorURL() {
        return Pages.HOME;
    }

    @Override
    public String getVendorImage() {
        return LOGO;
    }

    @Override
    public String getFavIcon() {
        return LOGO;
    }

    @Override
    public String getMainStyleSheet() {
        return "/gangway/res/console.css";
    }
}
