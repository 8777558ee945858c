"""Build folders of earlier releases, where reading them needs the exporters or the composer."""
