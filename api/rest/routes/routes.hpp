// The table of all routes. openapi.yaml describes the same routes, and a test checks that the two
// agree.
#pragma once

#include "api/rest/codec/import_options.hpp"
#include "api/rest/router/route.hpp"

namespace quintet::rest {

// Each group has a source file of its own.
Action make_vectors, make_bulk_vectors, make_packed_vectors, resynchronise;
Action authenticate, forward_auth;
Action list_subscribers, create_subscribers, get_subscriber, put_subscriber, patch_subscriber,
    delete_subscriber, detach_subscriber;
Action patch_subscribers, delete_subscribers;
Action list_profiles, get_profile, put_profile, patch_profile, delete_profile;
Action import_subscribers, get_import_progress, export_subscribers, back_up;
Action get_timeline, get_all_timelines, list_unknown_imsis;
Action add_rule, list_rules, delete_rules, reset_emulator;
BodyLimit admit_import;
Action list_clients, create_client, delete_client, bar_client, list_peers;
Action list_home_keys, get_home_key, put_home_key, delete_home_key;
Action get_status, get_health, get_readiness, get_metrics, get_openapi, get_console,
    get_console_file;

inline constexpr auto packed_query = auc::name_list("type", "plmn", "network_name");
inline constexpr auto page_query =
    auc::name_list("limit", "after", "q", "imsi_prefix", "registered", "profile");
inline constexpr auto bulk_removal_query = auc::name_list("imsi_prefix", "imsis", "dry_run");
inline constexpr auto bulk_edit_query = auc::name_list("imsi_prefix", "imsis", "dry_run", "force");
inline constexpr auto forward_query = auc::name_list("realm", "algorithm", "max_uses");
inline constexpr auto export_query =
    auc::name_list("format", "with_keys", "limit", "after", "imsi_prefix");
inline constexpr auto timeline_query = auc::name_list("limit");
inline constexpr auto all_timelines_query =
    auc::name_list("limit", "after", "client", "imsi", "newest");
inline constexpr auto edit_query = auc::name_list("force");

// clang-format off
inline constexpr std::array routes{
  Route{"POST",   "/v1/subscribers/{imsi}/vectors", auc::Role::vectors, make_vectors},
  Route{"POST",   "/v1/vectors",                    auc::Role::vectors, make_bulk_vectors, {}, {}, Work::lengthy},
  Route{"POST",   "/v1/vectors/packed",             auc::Role::vectors, make_packed_vectors, packed_query, {}, Work::lengthy},
  Route{"POST",   "/v1/subscribers/{imsi}/resync",  auc::Role::vectors, resynchronise},
  Route{"POST",   "/v1/digest/authenticate",        auc::Role::digest,  authenticate},
  Route{"*",      "/v1/digest/forward-auth",        auc::Role::digest,  forward_auth, forward_query},
  Route{"GET",    "/v1/subscribers",                auc::Role::viewer,  list_subscribers, page_query},
  Route{"POST",   "/v1/subscribers",                auc::Role::admin,   create_subscribers, edit_query},
  Route{"PATCH",  "/v1/subscribers",                auc::Role::admin,   patch_subscribers, bulk_edit_query},
  Route{"DELETE", "/v1/subscribers",                auc::Role::admin,   delete_subscribers, bulk_removal_query},
  Route{"GET",    "/v1/subscribers/{imsi}",         auc::Role::viewer,  get_subscriber},
  Route{"PUT",    "/v1/subscribers/{imsi}",         auc::Role::admin,   put_subscriber, edit_query},
  Route{"PATCH",  "/v1/subscribers/{imsi}",         auc::Role::admin,   patch_subscriber, edit_query},
  Route{"DELETE", "/v1/subscribers/{imsi}",         auc::Role::admin,   delete_subscriber},
  Route{"POST",   "/v1/subscribers/{imsi}/detach",  auc::Role::admin,   detach_subscriber},
  Route{"GET",    "/v1/subscribers/{imsi}/timeline", auc::Role::viewer, get_timeline, timeline_query, {}, Work::lengthy},
  Route{"GET",    "/v1/timeline",                   auc::Role::viewer,  get_all_timelines, all_timelines_query, {}, Work::lengthy},
  Route{"GET",    "/v1/unknown-imsis",              auc::Role::admin,   list_unknown_imsis, timeline_query},
  Route{"GET",    "/v1/profiles",                   auc::Role::admin,   list_profiles},
  Route{"GET",    "/v1/profiles/{name}",            auc::Role::admin,   get_profile},
  Route{"PUT",    "/v1/profiles/{name}",            auc::Role::admin,   put_profile},
  Route{"PATCH",  "/v1/profiles/{name}",            auc::Role::admin,   patch_profile},
  Route{"DELETE", "/v1/profiles/{name}",            auc::Role::admin,   delete_profile},
  Route{"GET",    "/v1/backup",                     auc::Role::admin,   back_up},
  Route{"POST",   "/v1/import",                     auc::Role::admin,   import_subscribers, import_query, admit_import},
  Route{"GET",    "/v1/import",                     auc::Role::admin,   get_import_progress},
  Route{"GET",    "/v1/export",                     auc::Role::admin,   export_subscribers, export_query},
  Route{"GET",    "/v1/clients",                    auc::Role::admin,   list_clients},
  Route{"POST",   "/v1/clients",                    auc::Role::admin,   create_client},
  Route{"DELETE", "/v1/clients/{name}",             auc::Role::admin,   delete_client},
  Route{"POST",   "/v1/clients/{name}/bar",         auc::Role::admin,   bar_client},
  Route{"GET",    "/v1/peers",                      auc::Role::admin,   list_peers},
  Route{"GET",    "/v1/home-keys",                  auc::Role::admin,   list_home_keys},
  Route{"GET",    "/v1/home-keys/{id}",             auc::Role::admin,   get_home_key},
  Route{"PUT",    "/v1/home-keys/{id}",             auc::Role::admin,   put_home_key, edit_query},
  Route{"DELETE", "/v1/home-keys/{id}",             auc::Role::admin,   delete_home_key},
  Route{"GET",    "/v1/rules",                      auc::Role::admin,   list_rules},
  Route{"POST",   "/v1/rules",                      auc::Role::admin,   add_rule},
  Route{"DELETE", "/v1/rules",                      auc::Role::admin,   delete_rules},
  Route{"DELETE", "/v1/rules/{id}",                 auc::Role::admin,   delete_rules},
  Route{"POST",   "/v1/reset",                      auc::Role::admin,   reset_emulator},
  Route{"GET",    "/v1/status",                     auc::Role::metrics, get_status},
  Route{"GET",    "/metrics",                       auc::Role::metrics, get_metrics},
  Route{"GET",    "/healthz",                       std::nullopt,       get_health},
  Route{"GET",    "/readyz",                        std::nullopt,       get_readiness},
  Route{"GET",    "/openapi.yaml",                  std::nullopt,       get_openapi},
  Route{"GET",    "/",                              std::nullopt,       get_console},
  Route{"GET",    "/console/{file}",                std::nullopt,       get_console_file},
};
// clang-format on

}  // namespace quintet::rest
