use super::*;

fn parse_with(url: &str, variables: &[(&str, &str)]) -> Result<Url> {
    let variable = |name: &str| variables.iter().find(|(it, _)| *it == name).map(|(_, value)| (*value).to_owned());
    Url::from_parameters(&Parameters::parse(url, variable)?)
}

fn parse(url: &str) -> Result<Url> {
    parse_with(url, &[("PGPASSFILE", "/no/such/file")])
}

/// What is shown, and the last host's user and password.
fn read(url: &Url) -> String {
    let config = &url.hosts[url.hosts.len() - 1].config;
    let password = String::from_utf8_lossy(config.get_password().unwrap_or_default());
    format!("{} {} {password}", url.to_string().trim_start_matches("postgres://"), config.get_user().unwrap_or("-"))
}

#[test]
fn takes_what_managed_databases_hand_out() {
    for (query, mode) in [
        ("sslmode=verify-full&sslrootcert=system", SslMode::Require),
        ("sslmode=require&channel_binding=require&options=endpoint%3Dep-1", SslMode::Require),
        ("ssl=true&pgbouncer=true&target_session_attrs=primary&gssencmode=disable", SslMode::Require),
        ("", SslMode::Prefer),
        ("sslmode=disable", SslMode::Disable),
    ] {
        let url = parse(&format!("postgresql://shop:s%40c%3Fret@a.example,b.example:6543/plant?{query}")).unwrap();
        assert_eq!(read(&url), "a.example:5432,b.example:6543/plant shop s@c?ret");
        assert_eq!(url.hosts[1].config.get_ssl_mode(), mode);
    }
    let url = parse("postgres://db.example/plant?user=a%40b&sslmode=verify-ca&sslrootcert=%2Fca.pem").unwrap();
    assert_eq!(url.tls, Tls { root_file: Some("/ca.pem".into()), identity_files: None, checks_name: false });
}

#[test]
fn reads_each_part_as_libpq_does_or_as_it_was_meant() {
    for (url, expected) in [
        ("h/d?user=admin@server&password=se@cret", "h:5432/d admin@server se@cret"),
        ("h?user=admin@server&password=secret", "h:5432/ admin@server secret"),
        ("u:se@cr@et@h:1/d", "h:1/d u se@cr@et"),
        ("u:se/cr?et:#@h/d?sslmode=disable", "h:5432/d u se/cr?et:#"),
        ("admin@server:secret@h/d", "h:5432/d admin@server secret"),
        ("h/d?port=7", "h:7/d - "),
        ("u@h:1/d?host=a,b&port=2&dbname=e&user=v", "a:2,b:2/e v "),
        ("[::1]:5,[::2]/d", "::1:5,::2:5432/d - "),
        ("%2Frun%2Fpg/d", "/run/pg:5432/d - "),
        ("/d?host=/run/pg&port=9", "/run/pg:9/d - "),
        ("/d?hostaddr=10.0.0.1", "10.0.0.1:5432/d - "),
    ] {
        assert_eq!(read(&parse(&format!("postgres://{url}")).unwrap()), expected, "{url}");
    }
}

#[cfg(unix)]
#[test]
fn variables_and_the_password_file_stand_in_for_what_is_absent() {
    let variables = [("PGHOST", "h"), ("PGPORT", "7"), ("PGUSER", "v"), ("PGDATABASE", "e"), ("PGPASSWORD", "%41")];
    assert_eq!(read(&parse_with("postgres://", &variables).unwrap()), "h:7/e v %41");
    assert_eq!(read(&parse_with("postgres://u:p@a:1/d", &variables).unwrap()), "a:1/d u p");

    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "# h:*:*:*:no\nh:1:*:*:other\nh:*:d:u:se\\:cret\n").unwrap();
    let url = parse_with("postgres://u@h/d", &[("PGPASSFILE", file.path().to_str().unwrap())]).unwrap();
    assert_eq!(read(&url), "h:5432/d u se:cret");
}

#[test]
fn no_part_of_a_password_is_ever_shown() {
    // Z stands in the password alone, around every pair of the characters that give a URL its shape.
    let marks = ["", "@", "/", "?", ":", "=", "&", "#", ",", "[", "]", "%", "1"];
    for (first, second) in marks.iter().flat_map(|first| marks.map(|second| (first, second))) {
        let password = format!("Z{first}Z{second}Z");
        for url in [
            format!("u:{password}@h/d"),
            format!("u:1{first}Z{second}Z@h"),
            format!("h/d?user=a@b&password={password}"),
        ] {
            let shown =
                parse(&format!("postgres://{url}")).map_or_else(|error| format!("{error:#}"), |url| url.to_string());
            assert!(!shown.contains('Z'), "{url} is shown as {shown}");
        }
    }
}
