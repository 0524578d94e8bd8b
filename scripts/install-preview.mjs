// Installs what draws the dashboards, unless it is all there.
import { installPackages, PREVIEW } from './packages.mjs';

installPackages(PREVIEW, "Grafana's components");
